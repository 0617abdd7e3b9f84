"""The noise that a hardware model predicts for a job."""

from dataclasses import dataclass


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
