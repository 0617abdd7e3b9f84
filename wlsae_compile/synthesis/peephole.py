"""Exact simplification: cancel and merge gates across whatever they commute with."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from wlsae_compile.blocks import Gate
from wlsae_compile.synthesis.gates import ANGLE_TOLERANCE, Gates, axes, cost, rotation
from wlsae_compile.synthesis.merging import merge_rotations
from wlsae_compile.synthesis.statevector import matrix_of


def simplify(gates: Iterable[Gate], for_t: bool) -> Gates:
    """Apply every pass to basic gates."""
    return cancel(_fuse_runs(cancel(merge_rotations(cancel(gates))), for_t))


def cancel(gates: Iterable[Gate]) -> Gates:
    """Remove pairs of inverse gates, and add up rotations of one kind.

    Each qubit keeps a stack of runs of gates with one axis. A gate can reach an earlier one only
    if that is in the top run of each of its qubits.
    """
    result: list[Gate | None] = []
    stacks: dict[int, list[tuple[str, dict[object, int]]]] = defaultdict(list)
    for gate in gates:
        name, qubits, angle = gate
        split = len(qubits) - (name not in ("z", "rzz"))
        key = (name, frozenset(qubits[:split]), qubits[split:])
        runs = [stacks[qubit] for qubit in qubits]
        earlier = runs[0][-1][1].get(key) if runs[0] else None
        if earlier is not None and all(run[-1][1].get(key) == earlier for run in runs):
            old = result[earlier]
            assert old is not None
            total = [] if angle is None else rotation(name, qubits, angle + (old.angle or 0))
            if total:
                result[earlier] = Gate(name, qubits, total[0].angle or math.pi)
                continue
            result[earlier] = None
            for run in runs:
                del run[-1][1][key]
                if not run[-1][1]:
                    run.pop()
            continue
        for run, axis in zip(runs, axes(gate), strict=True):
            if not run or run[-1][0] != axis or key in run[-1][1]:
                run.append((axis, {}))
            run[-1][1][key] = len(result)
        result.append(gate)
    return [gate for gate in result if gate]


def _fuse_runs(gates: Sequence[Gate], for_t: bool) -> Gates:
    """Write each long run of one-qubit gates as three rotations, where that is cheaper."""
    result: Gates = []
    waiting: dict[int, Gates] = defaultdict(list)

    def flush(qubit: int) -> None:
        run = waiting.pop(qubit, [])
        if len(run) > 3:
            fused = _euler(run)
            if (cost(fused, True) < cost(run, True)) if for_t else _is_shorter(fused, run):
                run = fused
        result.extend(run)

    for gate in gates:
        if len(gate.qubits) == 1:
            waiting[gate.qubits[0]].append(gate)
        else:
            for qubit in gate.qubits:
                flush(qubit)
            result.append(gate)
    for qubit in sorted(waiting):
        flush(qubit)
    return result


def _is_shorter(fused: Gates, run: Gates) -> bool:
    """A short run of Clifford+T gates is not traded for rotations."""
    return len(run) > 8 or cost(fused, True) <= cost(run, True)


def _euler(run: Gates) -> Gates:
    matrix = np.eye(2, dtype=complex)
    for gate in run:
        matrix = matrix_of(gate) @ matrix
    (a, b), (c, d) = matrix.tolist()
    root = cmath.sqrt(a * d - b * c)
    total, difference = 2 * cmath.phase(d / root), 2 * cmath.phase(c / root)
    if abs(c) < ANGLE_TOLERANCE:
        difference = total
    if abs(d) < ANGLE_TOLERANCE:
        total = difference
    angles = ((total - difference) / 2, 2 * math.atan2(abs(c), abs(d)), (total + difference) / 2)
    parts = zip(("rz", "ry", "rz"), angles, strict=True)
    return [gate for name, angle in parts for gate in rotation(name, run[0].qubits, angle)]
