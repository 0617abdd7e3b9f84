"""The report of a resource estimate."""

from dataclasses import replace
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wlsae_fit.errors import InputError
from wlsae_fit.files import StrPath
from wlsae_fit.hardware.machine import Machine
from wlsae_fit.hardware.surface_code import SurfaceCode
from wlsae_fit.planning.designer import Designer
from wlsae_fit.planning.plan import Plan
from wlsae_fit.planning.planner import plan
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
                *queries.get_legend_handles_labels(), loc="outside lower center", ncols=2
            )
    sections: list[tuple[str, Rows]] = [("", [("T count", m) for m in roadmap.synthesis_models])]
    if len(roadmap.rows) == 1 and (only := roadmap.rows[0].plan) and only.deepest:
        sections = [
            ("", plan_rows(only)),
            ("The deepest shot", cost_rows(only.deepest, only.usage)),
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
    chosen = row.plan
    assert chosen is not None
    cap = chosen.max_depth
    spread = np.geomspace(1, min(8 * cap, max(cap, 1 / row.epsilon)), 14).round().astype(int)
    points = [_cost_at(row, chosen, depth) for depth in np.union1d(spread, [cap]).tolist()]
    depths, *curves = np.array([point for point in points if point], dtype=float).T
    name = f"{row.hardware.name if row.hardware else 'no hardware'}, ε = {row.epsilon:.2g}"
    for axes, heights in zip((queries, time), curves, strict=True):
        if not np.isnan(heights).all():
            label = f"{plain_label(name)}: M set by {chosen.limited_by}"
            axes.plot(depths[depths <= cap], heights[depths <= cap], color=colour, label=label)
            axes.plot(depths[depths >= cap], heights[depths >= cap], color=colour, ls=":")
            axes.plot(depths[depths == cap], heights[depths == cap], "o", color=colour)
            axes.axvline(cap, color=colour, lw=0.6, alpha=0.6)


def _cost_at(row: RoadmapRow, chosen: Plan, depth: int) -> tuple[int, int, float | None] | None:
    """M, queries and seconds if M were ``depth``. Past the cap, the budgets are set aside."""
    machine, costs = row.hardware, row.costs
    if depth <= chosen.max_depth:
        goal: dict[str, Any] = {"epsilon": row.epsilon, "confidence": chosen.confidence}
        try:
            if depth < chosen.max_depth:
                chosen = plan(max_depth=depth, costs=costs, hardware=machine, **goal)
        except InputError:
            return None
        return chosen.max_depth, chosen.queries, chosen.usage.seconds if chosen.usage else None
    # A code grows with the depth, so the share of its shots that fail stays as it was.
    noise, scale = chosen.noise, chosen.max_depth / depth
    if noise and isinstance(machine, SurfaceCode):
        noise = replace(noise, decay=noise.decay * scale)
    designer = Designer("tuned", chosen.confidence, 0, Shape(), lambda _: noise)
    if not (design := designer.cheapest(depth, row.epsilon - costs.angle_bias)):
        return None
    usage = machine.usage(costs, design.depths, design.shots) if machine else None
    return depth, design.queries, usage.seconds if usage else None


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
