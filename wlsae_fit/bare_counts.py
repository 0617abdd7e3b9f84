"""A cost record from bare counts, for a circuit that nobody has written yet."""

from wlsae_fit.costs import BlockCost, CostRecord
from wlsae_fit.planning.goal import whole_number
from wlsae_fit.rotation_model import GATES_PER_T, choose_rotation_error, describe_mean, mean_t_gates


def costs_from_counts(
    *,
    qubits: int,
    t_gates: int = 0,
    rotations: int = 0,
    toffolis: int = 0,
    two_qubit_gates: int = 0,
    logical_depth: int | None = None,
    epsilon: float | None = None,
    rotation_error: float | None = None,
) -> CostRecord:
    """Cost the programs of a U with these counts, and one objective qubit.

    Nothing is taken to cancel. The reflection is the one that needs no spare qubit: about 4n² CX
    and 2n − 5 rotations. A Toffoli is 7 T and 6 CX.

    Args:
        two_qubit_gates: Those of U apart from the Toffolis' own.
        logical_depth: The layers of U, with a rotation or a Toffoli as one. By default its gates
            run one after another.
        epsilon: The goal, from which the default ``rotation_error`` follows.
    """
    qubits = whole_number("qubits", qubits) or 1
    names = ("t_gates", "rotations", "toffolis", "two_qubit_gates")
    t_gates, rotations, toffolis, two_qubit_gates = (
        whole_number(name, value, least=0) or 0
        for name, value in zip(names, (t_gates, rotations, toffolis, two_qubit_gates), strict=True)
    )
    serial = t_gates + rotations + toffolis + two_qubit_gates
    layers = whole_number("logical_depth", logical_depth) or max(1, serial)
    # The ladder's counts, fitted to what the compiler gives from 4 to 50 qubits.
    mirror_rotations = 2 * qubits - 5 if qubits > 3 else 0
    mirror_t = max(0, 12 * qubits * (qubits - 4)) + (34 if qubits > 3 else 7 * (qubits == 3))
    mirror_cx = max(qubits - 1, round(0.82 * mirror_t))
    error = choose_rotation_error(rotation_error, epsilon, 2 * rotations + mirror_rotations)
    per_rotation = mean_t_gates(error)
    rotation_gates = round(GATES_PER_T * per_rotation)

    def block(calls: int, mirrors: int, measurements: int = 0) -> BlockCost:
        turns = calls * rotations + mirrors * mirror_rotations
        t = calls * (t_gates + 7 * toffolis) + mirrors * mirror_t + turns * per_rotation
        cx = calls * (two_qubit_gates + 6 * toffolis) + mirrors * mirror_cx
        cliffords = turns * (rotation_gates - per_rotation) + 2 * calls * toffolis
        # The worst case: as many of U's layers as can be hold a rotation, and then a Toffoli.
        turning = min(rotations, layers)
        ccx = min(toffolis, layers - turning)
        plain = layers - turning - ccx
        turning = calls * turning + mirrors * mirror_rotations
        depth = calls * (plain + 11 * ccx) + turning * rotation_gates + mirrors * 2 * mirror_cx
        t_depth = calls * (min(t_gates, plain) + 4 * ccx) + turning * per_rotation
        cx_depth = calls * (min(two_qubit_gates, plain) + 6 * ccx) + mirrors * mirror_cx
        return BlockCost(
            gates={"cx": cx, "t": t, "other": cliffords},
            two_qubit_gates=cx,
            t_gates=t,
            rotations=0,
            measurements=measurements,
            layers={
                "all": [[depth]],
                "t": [[t_depth + mirrors * mirror_t]],
                "rotation": [[0]],
                "two_qubit": [[cx_depth]],
            },
        )

    return CostRecord(
        name="bare counts",
        qubits=qubits,
        gate_set="clifford-t",
        synthesis_model=f"{describe_mean(error)}; 7 T a Toffoli",
        rotation_error=error,
        angle_bias=error * (2 * rotations + mirror_rotations),
        prepare=block(1, 0),
        step=block(2, 1),
        grover_end=block(0, 0, measurements=1),
        echo_end=block(1, 0, measurements=qubits),
    )
