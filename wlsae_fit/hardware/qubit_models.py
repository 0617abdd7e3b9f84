"""The six standard qubit models of Beverland et al. (arXiv:2211.07629), under a surface code."""

from typing import NamedTuple

MAX_DISTANCE = 49


class QubitModel(NamedTuple):
    """Physical qubits.

    Attributes:
        error: Of a Clifford gate, a measurement or an idle step.
        gate_ns: The time of a gate, and of a T gate.
        majorana: Whether the qubits work by measurement alone.
    """

    error: float
    t_error: float
    gate_ns: float
    measure_ns: float
    majorana: bool = False

    @property
    def threshold(self) -> float:
        """The physical error above which a larger code is worse."""
        return 0.0015 if self.majorana else 0.01

    def patch_error(self, distance: int) -> float:
        """The chance that one logical qubit fails in one logical cycle."""
        return (0.08 if self.majorana else 0.03) * (self.error / self.threshold) ** (
            (distance + 1) / 2
        )

    def cycle_ns(self, distance: int) -> float:
        """The time of one logical cycle: ``distance`` rounds of syndrome measurement."""
        if self.majorana:
            return 20 * self.measure_ns * distance
        return (4 * self.gate_ns + 2 * self.measure_ns) * distance


def patch_qubits(distance: int) -> int:
    """The physical qubits of one logical qubit."""
    return 2 * distance**2


QUBIT_MODELS = {
    "gate_ns_e3": QubitModel(1e-3, 1e-3, 50, 100),
    "gate_ns_e4": QubitModel(1e-4, 1e-4, 50, 100),
    "gate_us_e3": QubitModel(1e-3, 1e-6, 1e5, 1e5),
    "gate_us_e4": QubitModel(1e-4, 1e-6, 1e5, 1e5),
    "maj_ns_e4": QubitModel(1e-4, 0.05, 100, 100, majorana=True),
    "maj_ns_e6": QubitModel(1e-6, 0.01, 100, 100, majorana=True),
}
