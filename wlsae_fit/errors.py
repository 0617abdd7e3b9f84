"""The one exception that bad input raises."""


class InputError(ValueError):
    """A file, argument or goal cannot be used.

    The message names the place, the cause and, where there is one, the remedy. The commands print
    it and exit with status 2.
    """
