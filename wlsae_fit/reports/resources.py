"""The report of a resource estimate."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wlsae_fit.files import StrPath
from wlsae_fit.hardware.machine import Machine
from wlsae_fit.planning.designer import Designer
from wlsae_fit.planning.tuned import Shape
from wlsae_fit.reports.page import STYLE, plain_label, save
from wlsae_fit.roadmap import Roadmap, RoadmapRow, make_roadmap
from wlsae_fit.summaries import Rows, cost_rows, plan_rows, roadmap_table

_CAPTION = (
    "Queries and wall time against the maximum depth M, for each model's smallest ε and the tuned "
    "window. A dot and a vertical line mark the plan, and a curve is dotted past its cap. "
    "Physical qubits are those of the plan for each ε."
)
_NOTE = (
    "Wall time is that of all shots in a row, with no queue. Gate counts are of the deepest shot."
)


def report_roadmap(
    roadmap: Roadmap, *, page: StrPath | None = None, figure: StrPath | None = None
) -> None:
    """Save a page (.html), its figure (.png, .svg or .pdf), or both."""
    by_machine: dict[Machine | None, list[RoadmapRow]] = {}
    for row in roadmap.rows:
        if row.plan:
            by_machine.setdefault(row.hardware, []).append(row)
    with matplotlib.rc_context(STYLE):
        drawing = Figure(figsize=(11, 4.2), layout="constrained")
        queries, time, qubits = drawing.subplots(1, 3)
        for number, rows in enumerate(by_machine.values()):
            _draw_depths(queries, time, min(rows, key=lambda row: row.epsilon), f"C{number}")
            _draw_qubits(qubits, roadmap, rows, f"C{number}")
        for axes, title, label in (
            (queries, "Queries", "maximum depth M"),
            (time, "Wall time in seconds", "maximum depth M"),
            (qubits, "Physical qubits", "error ε"),
        ):
            axes.set(title=title, xlabel=label)
            if axes.lines:
                axes.set(xscale="log", yscale="log")
            else:
                axes.text(0.5, 0.5, "no hardware model gives this", ha="center")
                axes.set(xticks=[], yticks=[])
        if by_machine:
            drawing.legend(
                *queries.get_legend_handles_labels(), loc="outside lower center", ncols=4
            )
    sections: list[tuple[str, Rows]] = [("", [("T count", m) for m in roadmap.synthesis_models])]
    if len(roadmap.rows) == 1 and (plan := roadmap.rows[0].plan) and plan.deepest:
        sections = [
            ("", plan_rows(plan)),
            ("The deepest shot", cost_rows(plan.deepest, plan.usage)),
        ]
    sources = [
        (m.name, f"{m.source or 'no source given'} ({m.date or 'undated'})")
        for m in by_machine
        if m
    ]
    save(
        drawing,
        page=page,
        figure=figure,
        title=f"Resources for {roadmap.rows[0].costs.name}",
        caption=_CAPTION,
        warnings=roadmap.warnings,
        sections=sections + [("Hardware models", sources)] * bool(sources),
        table=roadmap_table(roadmap),
        note=_NOTE,
    )


def _draw_depths(queries: Axes, time: Axes, row: RoadmapRow, colour: str) -> None:
    plan, machine, costs = row.plan, row.hardware, row.costs
    assert plan is not None
    designer = Designer(
        "tuned", plan.confidence, 0, Shape(), lambda m: machine.noise(costs, m) if machine else None
    )
    spread = np.geomspace(1, min(8 * plan.max_depth, max(plan.max_depth, 1 / row.epsilon)), 16)
    depths = np.union1d(spread.round().astype(int), [plan.max_depth]).tolist()
    designs = [d for m in depths if (d := designer.cheapest(m, row.epsilon - costs.angle_bias))]
    curves = [(queries, plan.queries, [design.queries for design in designs])]
    if machine and plan.usage and plan.usage.seconds:
        seconds = [machine.usage(costs, design.depths, design.shots).seconds for design in designs]
        curves.append((time, plan.usage.seconds, seconds))  # type: ignore[arg-type]
    name = f"{machine.name if machine else 'no hardware'}, ε = {row.epsilon:.2g}"
    reach = np.array([design.max_depth for design in designs])
    for axes, planned, values in curves:
        heights = np.array(values, dtype=float)
        allowed, beyond = reach <= plan.max_depth, reach >= plan.max_depth
        label = f"{plain_label(name)}: M set by {plan.limited_by}"
        axes.plot(reach[allowed], heights[allowed], color=colour, label=label)
        axes.plot(reach[beyond], heights[beyond], color=colour, ls=":")
        axes.plot([plan.max_depth], [float(planned)], "o", color=colour)
        axes.axvline(plan.max_depth, color=colour, lw=0.6, alpha=0.6)


def _draw_qubits(axes: Axes, roadmap: Roadmap, rows: list[RoadmapRow], colour: str) -> None:
    first = rows[0]
    if not (first.plan and first.plan.usage and first.plan.usage.physical_qubits):
        return
    if len(rows) == 1:
        # One goal gives one point, so its neighbours are planned too.
        goals = [e for e in (first.epsilon * k for k in (100, 10, 0.1, 0.01)) if 1e-11 < e < 0.2]
        other_goals = ("amplitude_error", "relative_error", "min_amplitude", "queries")
        options = {key: value for key, value in roadmap.options.items() if key not in other_goals}
        goals.append(first.epsilon)
        rows = make_roadmap(
            roadmap.costs_for, hardware=first.hardware, epsilon=goals, **options
        ).rows
    points = [(r.epsilon, r.plan.usage.physical_qubits) for r in rows if r.plan and r.plan.usage]
    axes.plot(*zip(*sorted(points), strict=True), "o-", color=colour, ms=4)
