"""From a problem to its blocks."""

from collections.abc import Collection
from dataclasses import dataclass

from wlsae_compile.blocks import Block, Blocks, Ending
from wlsae_compile.problem import Preparation, Projector
from wlsae_compile.synthesis.gates import rotation_count
from wlsae_compile.synthesis.naming import distinct_angles, name_gates, synthesise_angles
from wlsae_compile.synthesis.objective import make_objective
from wlsae_compile.synthesis.peephole import cancel
from wlsae_compile.synthesis.pieces import make_pieces
from wlsae_fit.costs import GateSet
from wlsae_fit.hardware.device import Device
from wlsae_fit.hit_rule import HitRule
from wlsae_fit.memory import collector_paused
from wlsae_fit.rotation_model import choose_rotation_error

# With more angles than this gridsynth takes several seconds, and a cost can do without it.
_FEW_ANGLES = 400


@dataclass(frozen=True)
class Options:
    """How to synthesise.

    Attributes:
        epsilon: The goal, from which the default ``rotation_error`` follows.
        work: Qubits that U† S_P U is declared to leave |0>.
        device: Route for its coupling graph.
        costs_only: The blocks will only be counted, so many rotations may be left as they are.
    """

    gate_set: GateSet = "cx-rz"
    rotation_error: float | None = None
    epsilon: float | None = None
    work: Collection[int] = ()
    device: Device | None = None
    costs_only: bool = False


@collector_paused()
def compile_blocks(preparation: Preparation, projector: Projector, options: Options) -> Blocks:
    """Synthesise the blocks, once."""
    qubits, for_t = preparation.num_qubits, options.gate_set == "clifford-t"
    objective = make_objective(preparation, projector)
    pieces = make_pieces(objective, qubits, options.work, for_t)
    physical = None
    if options.device and options.device.coupling != "all":
        from wlsae_compile.synthesis.routing import choose_patch, route

        physical, patch = choose_patch(options.device, qubits)
        pieces = route(pieces, patch)
    echo = pieces.echo()
    step = cancel(echo + pieces.mirror)

    error, used, bias = None, None, 0.0
    if for_t:
        # An error η in a block moves the phase mλ by η at most, and a step adds 2 to m.
        rotations = max(
            -(-max(rotation_count(step), rotation_count(echo)) // 2), rotation_count(pieces.final)
        )
        error = choose_rotation_error(options.rotation_error, options.epsilon, rotations)
        bias = rotations * error
        angles = distinct_angles(step + echo + pieces.final)
        if not options.costs_only or len(angles) <= _FEW_ANGLES:
            synthesise_angles(angles, error)
            used = error
    # If no qubit is reflected then a is 0 or 1, and an echo leaves every qubit |0>.
    echoed = tuple(sorted(pieces.reflected)) or (0,)
    return Blocks(
        num_qubits=qubits,
        gate_set=options.gate_set,
        step=name_gates(step, used),
        grover=_in_qubit_order(name_gates(pieces.final, used), pieces.measured, objective.hit),
        echo=Ending(name_gates(echo, used), echoed, HitRule(kind="not_all_zeros")),
        good_fraction=objective.good_fraction,
        rotation_error=error,
        angle_bias=bias,
        physical_qubits=tuple(physical) if physical else None,
        notes=pieces.notes,
    )


def _in_qubit_order(gates: Block, measured: tuple[int, ...], hit: HitRule) -> Ending:
    """Some devices order their bits by qubit, and others by classical bit; make those agree."""
    order = sorted(range(len(measured)), key=measured.__getitem__)
    patterns = tuple("".join(pattern[place] for place in order) for pattern in hit.patterns)
    return Ending(gates, tuple(sorted(measured)), HitRule(kind=hit.kind, patterns=patterns))
