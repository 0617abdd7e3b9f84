"""Resource estimates of a circuit, over goals and hardware models."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from wlsae_compile.builder import split_options
from wlsae_compile.frontend.reader import CircuitSource
from wlsae_compile.inspection import read_problem, reading_warnings
from wlsae_compile.pipeline import compile_problem
from wlsae_compile.problem import Overlap
from wlsae_fit.costs import CostRecord
from wlsae_fit.files import StrPath
from wlsae_fit.hardware.device import Device
from wlsae_fit.hardware.machine import Machine
from wlsae_fit.roadmap import Roadmap, make_roadmap


def estimate_resources(
    circuit: CircuitSource,
    *,
    hardware: Machine | StrPath | Sequence[Machine | StrPath] | None = None,
    **options: Any,
) -> Roadmap:
    """Plan a problem for each hardware model and each goal, and write no programs.

    Args:
        options: Those of `compile_problem` and of `wlsae_fit.plan`. ``epsilon`` may be a list.
    """
    compiling, planning = split_options(options)
    given = (compiling.get(name) for name in ("good", "pauli", "overlap", "params"))
    preparation, projector = read_problem(circuit, *given)
    if isinstance(projector, Overlap):
        compiling["overlap"] = projector.other
    gate_set = compiling.pop("gate_set", None)

    @cache
    def compiled(gates: Any, device: Device | None, epsilon: float | None) -> CostRecord:
        settings: dict[str, Any] = compiling | {
            "gate_set": gates,
            "hardware": device,
            "epsilon": epsilon,
        }
        return compile_problem(preparation, costs_only=True, **settings).costs

    def costs_for(machine: Machine | None, epsilon: float) -> CostRecord:
        gates = gate_set or (machine.default_gate_set if machine else "cx-rz")
        device = machine if isinstance(machine, Device) else None
        return compiled(gates, device, epsilon if gates == "clifford-t" else None)

    warnings = reading_warnings(preparation, projector)
    return make_roadmap(costs_for, hardware=hardware, warnings=warnings, **planning)
