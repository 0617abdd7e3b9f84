"""Which qubits hold a known bit, found from a circuit's structure at any size.

On each path of the sum over histories, a qubit's bit is an exclusive or of terms: the outcomes of
gates that branch, and the products that Toffolis make. Each term is a random 128-bit word, so that
work which is uncomputed cancels, and an accidental cancellation is beyond any practical chance.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable

from wlsae_compile.blocks import Gate
from wlsae_compile.synthesis.gates import DIAGONAL, FLIPS, Gates


class Bits:
    """Follows a circuit from |0…0>.

    Attributes:
        value: 0 or 1 for a qubit that holds that bit on every path, and otherwise a greater word.
    """

    def __init__(self, gates: Iterable[Gate] = ()) -> None:
        self.value: dict[int, int] = defaultdict(int)
        self._random = random.Random(0)
        self._products: dict[frozenset[int], int] = defaultdict(self._new_term)
        for gate in gates:
            self.apply(gate)

    def apply(self, gate: Gate) -> None:
        """Follow one more gate."""
        if gate.name in FLIPS:
            factors = frozenset(self.value[qubit] for qubit in gate.qubits[:-1]) - {1}
            if 0 not in factors:
                term = self._products[factors] if len(factors) > 1 else max(factors, default=1)
                self.value[gate.qubits[-1]] ^= term
        elif gate.name not in DIAGONAL:
            self.value[gate.qubits[-1]] = self._new_term()

    def _new_term(self) -> int:
        return self._random.getrandbits(128)


def specialise(gates: Iterable[Gate]) -> Gates:
    """Give cheaper gates that make the same state from |0…0>. The operator may differ."""
    bits = Bits()
    result = []
    for original in gates:
        if gate := _without_known_controls(original, bits.value):
            bits.apply(gate)
            result.append(gate)
    return result


def mark_ands(gates: Iterable[Gate]) -> Gates:
    """Mark each Toffoli whose target is |0> before or after it. No gate may move afterwards."""
    bits = Bits()
    result = []
    for gate in gates:
        before = bits.value[gate.qubits[-1]]
        bits.apply(gate)
        if gate.name == "x" and len(gate.qubits) == 3 and 0 in (before, bits.value[gate.qubits[2]]):
            gate = Gate("unand" if before else "and", gate.qubits)
        result.append(gate)
    return result


def _without_known_controls(gate: Gate, value: dict[int, int]) -> Gate | None:
    if gate.name in ("x", "z"):
        split = len(gate.qubits) - (gate.name == "x")
        if any(value[qubit] == 0 for qubit in gate.qubits[:split]):
            return None
        qubits = tuple(q for q in gate.qubits[:split] if value[q] != 1) + gate.qubits[split:]
        if gate.name == "z" and len(qubits) < 2:
            return Gate("rz", qubits, math.pi) if qubits else None
        return Gate(gate.name, qubits)
    if gate.name in ("rzx", "rzy", "rzz") and (bit := value[gate.qubits[0]]) < 2:
        gate = Gate("r" + gate.name[2], gate.qubits[1:], (gate.angle or 0) * (1 - 2 * bit))
    return None if gate.name == "rz" and value[gate.qubits[0]] < 2 else gate
