"""The noise that a hardware model predicts for a job."""

import math
from dataclasses import dataclass

from wlsae_fit.errors import InputError


@dataclass(frozen=True)
class Noise:
    """P(hit) = f·sin²(mλ) + (1 − f)·floor, with f = contrast·exp(−decay·m).

    Attributes:
        decay: γ, the loss of signal for each call of U or U†.
        contrast: A, the signal left at depth 0 by preparation and readout errors.
        grover_floor: The hit rate of a Grover circuit (odd m) that has lost all signal.
        echo_floor: The same for an echo circuit (even m).
    """

    decay: float
    contrast: float = 1.0
    grover_floor: float = 0.5
    echo_floor: float = 0.5

    def __post_init__(self) -> None:
        shares = (self.contrast, self.grover_floor, self.echo_floor)
        if not 0 <= self.decay < math.inf or not all(0 <= share <= 1 for share in shares):
            raise InputError("the decay must be zero or more; contrast and floors from 0 to 1")
