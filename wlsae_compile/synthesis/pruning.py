"""Work back from the measurement, dropping what cannot change it. U† S_P U stays the same."""

from collections.abc import Collection, Sequence

from wlsae_compile.blocks import Gate
from wlsae_compile.synthesis.gates import DIAGONAL, FLIPS, Gates, axes


class Barrier:
    """A set of gates, and a test of whether another commutes with them all."""

    def __init__(self) -> None:
        self._axis: dict[int, str] = {}

    def add(self, gate: Gate) -> None:
        """Add a gate."""
        for qubit, axis in zip(gate.qubits, axes(gate), strict=True):
            if self._axis.setdefault(qubit, axis) != axis:
                self._axis[qubit] = "mixed"

    def lets_through(self, gate: Gate) -> bool:
        """Whether a gate commutes with all of them, by the sufficient test of `axes`."""
        pairs = zip(gate.qubits, axes(gate), strict=True)
        return all(self._axis.get(qubit, axis) == axis for qubit, axis in pairs)


def prune(gates: Sequence[Gate], measured: Collection[int]) -> Gates:
    """Keep the light cone of some qubits, less the phases that no later gate can reveal."""
    later = Barrier()
    later.add(Gate("z", tuple(measured)))
    phases = _Phases()
    kept = []
    for gate in reversed(gates):
        if not later.lets_through(gate) and not (gate.name in DIAGONAL and phases.are_free(gate)):
            kept.append(gate)
            later.add(gate)
            phases.pass_back(gate)
    return kept[::-1]


def loosen(gates: Sequence[Gate], spared: int | None = None) -> Gates:
    """Mark the Toffolis that may leave phases behind, apart from those on one qubit."""
    phases = _Phases()
    marked = []
    for gate in reversed(gates):
        free = gate.name in FLIPS and len(gate.qubits) > 2 and phases.are_free(gate)
        marked.append(Gate("loose_x", gate.qubits) if free and spared not in gate.qubits else gate)
        phases.pass_back(gate)
    return marked[::-1]


class _Phases:
    """The qubits on which any diagonal gate would still be diagonal at the end of the circuit."""

    def __init__(self) -> None:
        self._revealing: set[int] = set()

    def are_free(self, gate: Gate) -> bool:
        return self._revealing.isdisjoint(gate.qubits)

    def pass_back(self, gate: Gate) -> None:
        if gate.name not in DIAGONAL and not (gate.name in FLIPS and self.are_free(gate)):
            self._revealing.add(gate.qubits[-1])
