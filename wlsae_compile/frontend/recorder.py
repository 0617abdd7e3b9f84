"""Collects the gates of a preparation, and refuses whatever would make it other than unitary."""

from collections.abc import Iterable

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction

from wlsae_compile.frontend.limits import Refusal, check_gates, check_qubits
from wlsae_compile.frontend.operations import Operation, Placed, plain_gates
from wlsae_compile.problem import Preparation

FEED_FORWARD = (
    "feed-forward: this depends on a measurement, so the circuit is not unitary and has no "
    "inverse; use a controlled gate in its place"
)


class Recorder:
    """Barriers, resets of untouched qubits and final measurements leave no trace."""

    def __init__(self) -> None:
        self.gates: list[Placed] = []
        self.registers: dict[str, tuple[int, ...]] = {}
        self.labels: list[str] = []
        self.warnings: list[str] = []
        self._touched: set[int] = set()
        self._measured: set[int] = set()

    def add_register(self, name: str, size: int | None) -> tuple[int, ...]:
        """Declare ``size`` qubits, or with None a single one that takes no index."""
        start = len(self.labels)
        check_qubits(start + (size or 1))
        self.labels += [name] if size is None else [f"{name}[{i}]" for i in range(size)]
        self.registers[name] = tuple(range(start, len(self.labels)))
        return self.registers[name]

    def apply(self, operations: Iterable[Operation]) -> None:
        """Add gates."""
        for operation in operations:
            for gate, qubits in plain_gates(operation):
                if self._measured and (late := self._measured.intersection(qubits)):
                    raise Refusal(
                        f"a gate acts on {self.labels[min(late)]} after its measurement, so the "
                        "circuit is not unitary; measure only at the end"
                    )
                if qubits and gate.name != "id":
                    self._touched.update(qubits)
                    self.gates.append((gate, qubits))
        check_gates(len(self.gates))

    def measure(self, qubits: Iterable[int]) -> None:
        """Note a measurement, which must be the last use of its qubits."""
        self._measured.update(qubits)

    def reset(self, qubits: Iterable[int]) -> None:
        """Allow a reset only of qubits that are still |0>."""
        for qubit in qubits:
            if qubit in self._touched:
                when = "after its measurement" if qubit in self._measured else "after a gate"
                raise Refusal(
                    f"a mid-circuit reset of {self.labels[qubit]}, {when}, is not unitary; "
                    "uncompute the qubit, or use a fresh one"
                )
            self._measured.discard(qubit)

    def warn(self, message: str) -> None:
        """Keep a warning, once. Past twenty, more would not be read."""
        if message not in self.warnings and len(self.warnings) < 20:
            self.warnings.append(message)

    def preparation(self, name: str) -> Preparation:
        """Finish. Physical qubits are put in the order of their numbers."""
        if not self.labels:
            raise Refusal("the circuit declares no qubits")
        order = list(range(len(self.labels)))
        if all(label[0] == "$" for label in self.labels):
            order.sort(key=lambda qubit: (len(self.labels[qubit]), self.labels[qubit]))
        place = {old: new for new, old in enumerate(order)}
        circuit = QuantumCircuit(len(order))
        bits = [circuit.qubits[place[qubit]] for qubit in range(len(order))]
        for gate, qubits in self.gates:
            # The documented fast path: the gates have been checked already.
            circuit._append(CircuitInstruction(gate, [bits[qubit] for qubit in qubits]))
        registers = {key: tuple(map(place.__getitem__, q)) for key, q in self.registers.items()}
        return Preparation(circuit, registers, name, tuple(self.warnings))
