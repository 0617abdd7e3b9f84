"""The gates that synthesis works in. Global phases are dropped.

==============  ==================================================================================
``h``           Hadamard
``rx ry rz``    A rotation by any angle
``rzx rzy rzz`` exp(−iθ/2·Z⊗A): a rotation of the second qubit, in the sense that the first gives
``x``           NOT on the last qubit, controlled by any number of others
``z``           A sign on all ones, of two or more qubits
``loose_x``     ``x`` where a phase on its qubits does no harm
``and unand``   A Toffoli whose target is |0> before it, or after it
==============  ==================================================================================

Gates are *basic* when only the first two kinds, and ``x`` and ``z`` on at most two qubits, occur.
"""

import math
from collections.abc import Iterable, Sequence

from wlsae_compile.blocks import Gate

Gates = list[Gate]

FLIPS = frozenset({"x", "loose_x", "and", "unand"})
DIAGONAL = frozenset({"z", "rz", "rzz"})
# Enough for an angle that was printed to fifteen digits.
ANGLE_TOLERANCE = 1e-14
# About what a rotation costs, for comparing constructions.
_T_PER_ROTATION = 72


def axes(gate: Gate) -> str:
    """The Pauli operator that a gate commutes with on each qubit; ``h`` for a Hadamard.

    Two gates commute when they agree on every qubit that they share.
    """
    if gate.name in FLIPS:
        return "z" * (len(gate.qubits) - 1) + "x"
    if gate.name == "z":
        return "z" * len(gate.qubits)
    return gate.name.removeprefix("r")


def rotation(name: str, qubits: tuple[int, ...], angle: float) -> Gates:
    """A rotation with its angle in [−π, π], or nothing if it is the identity."""
    angle = math.remainder(angle, math.tau)
    turns = eighths(angle)
    if turns == 0:
        return []
    if turns == 4 and name == "rx":
        return [Gate("x", qubits)]
    return [Gate(name, qubits, angle)]


def eighths(angle: float) -> int | None:
    """k, from 0 to 7, if the angle is k·π/4."""
    turns = round(angle / (math.pi / 4))
    return turns % 8 if abs(angle - turns * math.pi / 4) < ANGLE_TOLERANCE else None


def inverse(gates: Sequence[Gate]) -> Gates:
    """The exact inverse of gates with no ``loose_x``, ``and`` or ``unand``."""
    return [g if g.angle is None else Gate(g.name, g.qubits, -g.angle) for g in reversed(gates)]


def moved(gates: Iterable[Gate], places: Sequence[int]) -> Gates:
    """The same gates with qubit i at ``places[i]``."""
    return [Gate(g.name, tuple([places[q] for q in g.qubits]), g.angle) for g in gates]


def touched(gates: Iterable[Gate]) -> set[int]:
    """The qubits that the gates act on."""
    return {qubit for gate in gates for qubit in gate.qubits}


def rotation_count(gates: Iterable[Gate]) -> int:
    """The rotations that Clifford+T can only approximate."""
    return sum(gate.angle is not None and eighths(gate.angle) is None for gate in gates)


def cost(gates: Sequence[Gate], for_t: bool) -> tuple[int, int, int]:
    """Order basic circuits by T gates or by two-qubit gates, then by the other, then by length."""
    turns = [eighths(gate.angle) for gate in gates if gate.angle is not None]
    t_gates = sum(_T_PER_ROTATION if turn is None else turn % 2 for turn in turns)
    pairs = sum(len(gate.qubits) == 2 for gate in gates)
    return (t_gates, pairs, len(gates)) if for_t else (pairs, t_gates, len(gates))
