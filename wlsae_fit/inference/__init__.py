"""From counts to an angle, an amplitude and their intervals."""
