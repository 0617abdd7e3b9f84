"""Fold the last rotations of the objective qubit through the sign between U and U†.

Let R turn the objective qubit about one axis by angles that depend on other qubits, and otherwise
only permute basis states. Then R† Z R is R with its angles doubled, then Z, then the permutation
undone. The rotations are paid for once, and not twice.
"""

from collections.abc import Sequence
from typing import NamedTuple

from wlsae_compile.blocks import Gate
from wlsae_compile.synthesis.gates import FLIPS, Gates, rotation
from wlsae_compile.synthesis.objective import sign_on
from wlsae_compile.synthesis.pruning import Barrier


class Fold(NamedTuple):
    """U† S_P U is ``head``, ``doubled``, S_P, ``signs``, then ``flips`` and ``head`` undone.

    U itself is ``head`` and then ``tail``.
    """

    head: Gates
    doubled: Gates
    signs: Gates
    flips: Gates
    tail: Gates


def fold(gates: Sequence[Gate], qubit: int | None) -> Fold:
    """Split U, where S_P is Z on ``qubit`` times something diagonal on the others."""
    if qubit is None:
        return Fold(list(gates), [], [], [], [])
    head: Gates = []
    tail: Gates = []
    last: Gates = []
    later, axis = Barrier(), ""
    for gate in reversed(gates):
        turns = gate.name in ("rx", "ry", "rzx", "rzy") and gate.qubits[-1] == qubit
        turns = turns and axis in ("", gate.name[-1])
        permutes = gate.name in FLIPS and qubit not in gate.qubits[:-1]
        if not ((turns or permutes) and later.lets_through(gate)):
            head.append(gate)
            later.add(gate)
        elif permutes and gate.qubits[-1] == qubit and not tail:
            # A last NOT on the objective, done and undone about Z, is a sign on its controls.
            last.append(gate)
        else:
            tail.append(gate)
            axis = gate.name[-1] if turns else axis
    doubled: Gates = []
    for gate in reversed(tail):
        doubled += (
            [gate] if gate.angle is None else rotation(gate.name, gate.qubits, 2 * gate.angle)
        )
    signs = [part for gate in last for part in sign_on(dict.fromkeys(gate.qubits[:-1], 1))]
    flips = [gate for gate in reversed(tail) if gate.angle is None]
    return Fold(head[::-1], doubled, signs, flips, (last + tail)[::-1])
