"""Merge rotations that are about one Pauli axis, seen through the Clifford gates between them."""

from collections.abc import Sequence

from wlsae_compile.blocks import Gate
from wlsae_compile.synthesis.gates import Gates, eighths, rotation

# i^phase·X^x·Z^z, with x and z as bit masks.
_Pauli = tuple[int, int, int]
# How many rotations back a partner is looked for.
_REACH = 256


def merge_rotations(gates: Sequence[Gate]) -> Gates:
    """Move a rotation onto a later one with its axis, if all the rotations between commute."""
    frame = _Frame()
    result: list[Gates] = []
    # Each rotation's axis at the start of the circuit, and its place in the result.
    history: list[tuple[_Pauli, int]] = []
    latest: dict[tuple[int, int], int] = {}
    for gate in gates:
        turns = 0 if gate.angle is None else eighths(gate.angle)
        if turns is not None and turns % 2 == 0:
            frame.apply(gate, turns // 2)
            result.append([gate])
            continue
        x, z, phase = axis = frame.axis(gate.name[1], gate.qubits[0])
        angle = gate.angle or 0.0
        start = latest.get((x, z), -_REACH - 1)
        if len(history) - start <= _REACH and all(
            ((x & other[1]) ^ (z & other[0])).bit_count() % 2 == 0 or not result[place]
            for other, place in history[start + 1 :]
        ):
            other, place = history[start]
            for earlier in result[place]:
                angle += (earlier.angle or 0.0) * (1 if other[2] == phase else -1)
            result[place] = []
        latest[x, z] = len(history)
        history.append((axis, len(result)))
        result.append([gate._replace(angle=angle)] if eighths(angle) != 0 else [])
    merged: Gates = []
    for gate in (gate for kept in result for gate in kept):
        merged += [gate] if gate.angle is None else rotation(gate.name, gate.qubits, gate.angle)
    return merged


def _times(a: _Pauli, b: _Pauli, phase: int = 0) -> _Pauli:
    return a[0] ^ b[0], a[1] ^ b[1], (a[2] + b[2] + 2 * (a[1] & b[0]).bit_count() + phase) % 4


class _Frame:
    """C† P C for each one-qubit P, where C is the Clifford gates so far."""

    def __init__(self) -> None:
        self._images: dict[tuple[str, int], _Pauli] = {}

    def axis(self, letter: str, qubit: int) -> _Pauli:
        if letter == "y":
            return _times(self.axis("x", qubit), self.axis("z", qubit), 1)
        start = (1 << qubit, 0, 0) if letter == "x" else (0, 1 << qubit, 0)
        return self._images.get((letter, qubit), start)

    def apply(self, gate: Gate, quarter_turns: int) -> None:
        images, axis = self._images, self.axis
        first, last = gate.qubits[0], gate.qubits[-1]
        if gate.name == "h":
            images["x", last], images["z", last] = axis("z", last), axis("x", last)
        elif first != last:
            own, other = ("x", "z") if gate.name == "x" else ("z", "x")
            images["x", first] = _times(axis("x", first), axis(own, last))
            images[other, last] = _times(axis("z", first), axis(other, last))
        else:
            about = axis(gate.name[-1], last)
            for letter in {"x", "z"} - {gate.name[-1]}:
                for _ in range(2 if gate.name == "x" else quarter_turns):
                    images[letter, last] = _times(about, axis(letter, last), 1)
