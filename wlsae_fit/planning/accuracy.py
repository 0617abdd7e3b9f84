"""The error that a schedule will give, from Fisher information and allowances set by simulation."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from wlsae_fit.counts import FloatArray, IntArray
from wlsae_fit.inference.damped import rates_and_slopes
from wlsae_fit.inference.search import HALF_PI
from wlsae_fit.noise import Noise
from wlsae_fit.planning.aliases import deciding_share

# Until the deepest circuit is past its first turning point, its rise looks much like decay.
_END_PHASE = 1.8
_ANGLES = 160


class Accuracy(NamedTuple):
    """The error in λ at the stated confidence.

    Attributes:
        epsilon: For every angle; with noise, for every angle not near an end.
        near_ends: With noise, the error near 0 and π/2, where a small signal sits on the floor.
    """

    epsilon: float
    near_ends: float | None = None


def normal_quantile(confidence: float) -> float:
    """The z of a two-sided interval: 1.96 at 95%."""
    return float(special.ndtri((1 + confidence) / 2))


def sampling_queries(epsilon: float, confidence: float) -> int:
    """The shots of U alone that give an error of ``epsilon``, by the normal approximation."""
    return math.ceil((normal_quantile(confidence) / (2 * epsilon)) ** 2)


def end_zone(max_depth: int) -> float:
    """With noise, how far from 0 and π/2 the error is greater than elsewhere."""
    return min(_END_PHASE / max_depth, 0.4)


def noise_matters(depths: IntArray, shots: IntArray, noise: Noise | None) -> bool:
    """Whether there is a real chance that noise spoils any shot of the job."""
    if noise is None:
        return False
    return float(shots @ (1 - noise.contrast * np.exp(-noise.decay * depths))) > 0.02


def predict(depths: IntArray, shots: IntArray, confidence: float, noise: Noise | None) -> Accuracy:
    """Predict the error at the worst angle."""
    z = normal_quantile(confidence)
    squares = float(shots @ depths.astype(float) ** 2)
    deep_shots = squares / float(depths[-1]) ** 2
    # The worst angles are those where only a few hits are expected, and those at a turning point
    # of the deepest circuits. Few shots also fatten the tails.
    factor = max(1.27 + min(0.6, 5 / deep_shots), 0.93 / math.sqrt(deciding_share(depths, shots)))
    ideal = min(HALF_PI, max(z * factor, z + 0.55) / (2 * math.sqrt(squares)))
    if noise is None or not noise_matters(depths, shots, noise):
        return Accuracy(ideal)
    margin = end_zone(int(depths[-1]))
    inner = margin + (HALF_PI - 2 * margin) * (np.arange(_ANGLES) * 0.6180339887 % 1)
    inner = np.append(inner, np.clip([HALF_PI, math.pi / 4, math.pi / 6], 0, HALF_PI - margin))
    epsilon = max(ideal, 1.1 * z * float(_noisy_sigma(depths, shots, noise, inner).max()))
    # At a distance d from an end the signal goes as d², whose error is 2·d times that of d.
    distance = np.tile(margin * np.array([0.03, 0.1, 0.2, 0.4, 0.6, 0.8]), 2)
    sigma = _noisy_sigma(depths, shots, noise, np.abs(distance - np.repeat([0, HALF_PI], 6)))
    errors = np.minimum(z * sigma, np.sqrt(2 * z * distance * sigma))
    near_ends = max(epsilon, 1.1 * float(errors.max()))
    return Accuracy(min(HALF_PI, epsilon), min(HALF_PI, near_ends))


def _noisy_sigma(depths: IntArray, shots: IntArray, noise: Noise, angles: FloatArray) -> FloatArray:
    """The standard error of λ when the noise is fitted with it."""
    floors = np.clip([noise.grover_floor, noise.echo_floor], 0.1, 0.9)
    point = np.array([0, noise.decay, noise.contrast, noise.contrast, *floors])
    # The fit knows the noise only by its bounds. They keep the error finite with few depths.
    spread = 0.03 + 1 - noise.contrast
    prior = np.diag(np.array([HALF_PI, 2 * noise.decay + 0.03, spread, spread, 0.5, 0.5]) ** -2.0)
    sigmas = []
    for theta in angles:
        point[0] = theta
        rates, slopes = (array[0] for array in rates_and_slopes(depths, point[None]))
        fisher = slopes.T @ (slopes * (shots / (rates * (1 - rates)))[:, None]) + prior
        scale = np.sqrt(np.diag(fisher))
        system = fisher / np.outer(scale, scale) + 1e-13 * np.eye(6)
        sigmas.append(math.sqrt(np.linalg.inv(system)[0, 0]) / scale[0])
    return np.array(sigmas)
