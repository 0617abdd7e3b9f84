"""The ``wlsae-fit`` command."""

from collections.abc import Sequence

from wlsae_fit.cli import estimate, inspect, plan, status
from wlsae_fit.cli.framework import dispatch

_COMMANDS = {"estimate": estimate, "plan": plan, "inspect": inspect, "status": status}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    description = "Plan an amplitude-estimation job, and fit the results that come back."
    return dispatch("wlsae-fit", description, _COMMANDS, argv)
