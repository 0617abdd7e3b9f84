"""Plans for several goals and hardware models, side by side."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from wlsae_fit.costs import CostRecord
from wlsae_fit.errors import InputError
from wlsae_fit.files import StrPath, write_file
from wlsae_fit.hardware.machine import Machine
from wlsae_fit.hardware.models import load_hardware
from wlsae_fit.planning.goal import expected_epsilon
from wlsae_fit.planning.plan import Plan
from wlsae_fit.planning.planner import plan
from wlsae_fit.progress import track

# The costs of a problem as compiled for a machine and an error in the angle.
CostsFor = Callable[[Machine | None, float], CostRecord]

_CSV_COLUMNS = (
    "hardware", "epsilon", "max_depth", "limited_by", "predicted_epsilon", "queries", "shots",
    "circuits", "qubits", "two_qubit_gates", "t_gates", "rotations", "t_depth", "logical_depth",
    "total_t_gates", "physical_qubits", "wall_time_seconds", "query_saving", "time_saving",
    "synthesis_model", "worst_case_epsilon", "warnings", "error",
)  # fmt: skip


@dataclass(frozen=True)
class RoadmapRow:
    """One goal on one machine: a plan, or the ``error`` that says why there is none."""

    hardware: Machine | None
    epsilon: float
    costs: CostRecord
    plan: Plan | None
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """The plan and the counts of its deepest shot, ready for JSON."""
        name = self.hardware.name if self.hardware else None
        data = {"hardware": name, "epsilon": self.epsilon, "error": self.error}
        if self.plan is None or self.plan.deepest is None:
            return data
        usage, rows = self.plan.usage, zip(self.plan.depths, self.plan.shots, strict=True)
        return {
            **data,
            **self.plan.deepest.to_dict(),
            "total_t_gates": sum(self.costs.at(int(m)).t_gates * int(n) for m, n in rows),
            "physical_qubits": usage and usage.physical_qubits,
            "wall_time_seconds": usage and usage.seconds,
            **self.plan.to_dict(),
        }


@dataclass(frozen=True)
class Roadmap:
    """A row for each hardware model and goal.

    Attributes:
        options: The arguments of `plan` that all rows share.
    """

    rows: list[RoadmapRow]
    warnings: list[str]
    costs_for: CostsFor
    options: dict[str, Any]

    @property
    def synthesis_models(self) -> list[str]:
        """How the T counts were obtained, and for which rows, counted from 1."""
        rows: dict[str, list[str]] = {}
        for number, row in enumerate(self.rows, 1):
            rows.setdefault(row.costs.synthesis_model, []).append(str(number))
        return [f"row {', '.join(numbers)}: {model}" for model, numbers in rows.items()]

    def to_dict(self) -> dict[str, Any]:
        """``rows``; when there is just one, also its own keys."""
        rows = [row.to_dict() for row in self.rows]
        return (rows[0] if len(rows) == 1 else {}) | {"rows": rows, "warnings": self.warnings}

    def save_csv(self, path: StrPath) -> None:
        """Write a line for each row."""
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(_CSV_COLUMNS)
        for data in (row.to_dict() for row in self.rows):
            writer.writerow(_inert(data.get(column)) for column in _CSV_COLUMNS)
        write_file(path, text.getvalue())


def _inert(cell: Any) -> Any:
    """Keep a spreadsheet from running a name as a formula."""
    if isinstance(cell, list):
        cell = " | ".join(cell)
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if is_formula else cell


def make_roadmap(
    costs_for: CostsFor,
    *,
    hardware: Machine | StrPath | Sequence[Machine | StrPath] | None = None,
    epsilon: float | Sequence[float] | None = None,
    warnings: Sequence[str] = (),
    **options: Any,
) -> Roadmap:
    """Plan every pair of a hardware model and an ε. A lone pair that is out of reach is an error.

    Args:
        options: The other arguments of `plan`.
    """
    models: Any = hardware if isinstance(hardware, list | tuple) else [hardware]
    machines = [None if model is None else load_hardware(model) for model in models]
    goals: Any = epsilon if isinstance(epsilon, list | tuple) else [epsilon]
    cases = [(machine, options | {"epsilon": goal}) for machine in machines for goal in goals]
    rows, notes = [], list(warnings)
    for machine, settings in track(cases, "planning"):
        expected = expected_epsilon(settings)
        costs = costs_for(machine, expected)
        place = f"{machine.name if machine else 'no hardware'} at {expected:.3g}: " * (
            len(cases) > 1
        )
        try:
            planned = plan(costs=costs, hardware=machine, **settings)
        except InputError as error:
            if len(cases) == 1:
                raise
            rows.append(RoadmapRow(machine, expected, costs, None, str(error)))
            notes.append(f"{place}{error}")
            continue
        expected = planned.predicted_epsilon if settings.get("queries") else expected
        rows.append(RoadmapRow(machine, expected, costs, planned))
        general = machine.caveats(costs) if machine else []
        notes += [note if note in general else place + note for note in planned.warnings]
    return Roadmap(rows, list(dict.fromkeys(notes)), costs_for, options)
