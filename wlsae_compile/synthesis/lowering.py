"""From a circuit of Qiskit's library gates to the gates of synthesis.

Qiskit's transpiler is not used. It takes untouched qubits to be |0>, moves swaps into a layout and
drops small rotations, and each of these makes a repeated block wrong with no error.
"""

import math
from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.circuit.library import MCXGate

from wlsae_compile.blocks import Gate
from wlsae_compile.synthesis.gates import Gates, eighths, rotation

_PHASES = {"z": 4, "s": 2, "sdg": -2, "t": 1, "tdg": -1, "cs": 2, "csdg": -2}
_RENAMED = {"h": "h", "x": "x", "cx": "x", "ccx": "x", "cz": "z", "ccz": "z"}


def lower(circuit: QuantumCircuit) -> tuple[Gates, list[int]]:
    """Give the gates, and the place of each qubit after them: swaps only rename qubits."""
    gates: Gates = []
    places = list(range(circuit.num_qubits))
    index = {qubit: place for place, qubit in enumerate(circuit.qubits)}
    for item in circuit.data:
        qubits = [index[qubit] for qubit in item.qubits]
        if item.name == "swap":
            places[qubits[0]], places[qubits[1]] = places[qubits[1]], places[qubits[0]]
        else:
            _add(gates, item, tuple([places[qubit] for qubit in qubits]))
    return gates, places


def lower_exactly(circuit: QuantumCircuit) -> Gates:
    """Give the gates of a circuit, with each swap written out."""
    gates: Gates = []
    _add_all(gates, circuit, range(circuit.num_qubits))
    return gates


def _add_all(gates: Gates, circuit: QuantumCircuit, qubits: Sequence[int]) -> None:
    places = dict(zip(circuit.qubits, qubits, strict=True))
    for item in circuit.data:
        _add(gates, item, tuple([places[qubit] for qubit in item.qubits]))


def _add(gates: Gates, item: CircuitInstruction, qubits: tuple[int, ...]) -> None:
    name, params = item.name, item.params
    if name in _RENAMED:
        gates.append(Gate(_RENAMED[name], qubits))
        _join_sandwich(gates)
    elif name in ("rx", "ry", "rz", "rzz", "rzx"):
        gates += rotation(name, qubits, params[0])
    elif name in ("p", "u1", "cp", "cu1") or name in _PHASES:
        gates += _phase(qubits, params[0] if params else _PHASES[name] * math.pi / 4)
    elif name in ("crx", "cry", "crz"):
        gates += rotation(name[1:], qubits[1:], params[0] / 2)
        gates += rotation("rz" + name[2], qubits, -params[0] / 2)
    elif name in ("u", "u3"):
        for axis, angle in zip(("rz", "ry", "rz"), (params[2], *params[:2]), strict=True):
            gates += rotation(axis, qubits, angle)
    elif name == "y":
        gates += [Gate("rz", qubits, math.pi), Gate("x", qubits)]
    elif name in ("sx", "sxdg"):
        gates.append(Gate("rx", qubits, math.pi / (2 if name == "sx" else -2)))
    elif name == "mcphase" and eighths(params[0]) == 4:
        gates.append(Gate("z", qubits))
    elif isinstance(item.operation, MCXGate) or name == "mcx":
        gates.append(Gate("x", qubits))
    elif name not in ("id", "global_phase"):
        _add_all(gates, item.operation.definition, qubits)


def _phase(qubits: tuple[int, ...], angle: float) -> Gates:
    if len(qubits) == 1:
        return rotation("rz", qubits, angle)
    if eighths(angle) == 4:
        return [Gate("z", qubits)]
    halves = [gate for qubit in qubits for gate in rotation("rz", (qubit,), angle / 2)]
    return halves + rotation("rzz", qubits, -angle / 2)


def _join_sandwich(gates: Gates) -> None:
    """A rotation between two CNOTs commutes with more as one gate than its parts do."""
    if len(gates) >= 3 and gates[-1] == gates[-3] and gates[-1].name == "x":
        pair, middle = gates[-1].qubits, gates[-2]
        if len(pair) == 2 and middle.qubits == pair[1:] and middle.name in ("ry", "rz"):
            gates[-3:] = [Gate("rz" + middle.name[1], pair, middle.angle)]
