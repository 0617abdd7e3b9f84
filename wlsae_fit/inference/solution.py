"""What a fit of either model finds."""

from dataclasses import dataclass

import numpy as np

from wlsae_fit.counts import FloatArray
from wlsae_fit.inference.goodness import Goodness


def step_queries(depths: np.ndarray) -> np.ndarray:
    """The queries in a program's Grover steps, which are all that differs within a kind."""
    return (depths - 1) // 2 * 2


@dataclass(frozen=True)
class FittedNoise:
    """P(hit) = f·sin²(mλ) + (1 − f)·floor, with f = contrast·exp(−decay·2·steps).

    Grover circuits (odd m) and echoes (even m) end differently, so each kind has its own floor and
    its own contrast: the signal with no step, at depth 1 or 2. Those of a kind that was not run
    mean nothing. The defaults are no noise.
    """

    decay: float = 0.0
    grover_contrast: float = 1.0
    echo_contrast: float = 1.0
    grover_floor: float = 0.5
    echo_floor: float = 0.5

    def signal(self, depths: np.ndarray) -> FloatArray:
        """f at each depth."""
        contrast = np.where(depths % 2, self.grover_contrast, self.echo_contrast)
        return contrast * np.exp(-self.decay * step_queries(depths))

    def hit_rates(self, depths: np.ndarray, theta: float | FloatArray) -> FloatArray:
        """P(hit) at each depth."""
        signal, floor = (
            self.signal(depths),
            np.where(depths % 2, self.grover_floor, self.echo_floor),
        )
        return signal * np.sin(depths * theta) ** 2 + (1 - signal) * floor


@dataclass(frozen=True)
class Solution:
    """A fitted angle.

    Attributes:
        interval: Spans every angle that the data allow.
        rivals: Other angles that the data allow, apart from ``theta``'s own peak; best first.
        widening: The factor by which misfit stretched the interval about each peak.
        has_signal: False when a model with no oscillation describes the data about as well.
    """

    theta: float
    interval: tuple[float, float]
    rivals: tuple[float, ...]
    goodness: Goodness
    noise: FittedNoise
    widening: float
    has_signal: bool = True
