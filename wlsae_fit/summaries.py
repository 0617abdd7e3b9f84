"""Plans, costs and estimates in words, for the terminal and for reports."""

import math
from collections import Counter
from collections.abc import Mapping, Sized
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wlsae_fit.costs import ProgramCost
    from wlsae_fit.hardware.machine import Usage
    from wlsae_fit.inference.estimator import Estimate
    from wlsae_fit.planning.plan import Plan
    from wlsae_fit.roadmap import Roadmap

Rows = list[tuple[str, str]]

_LIMITS = {
    "epsilon": "the goal, which can use no more",
    "queries": "the budget of queries",
    "noise": "noise, which past it costs more than depth gives",
    "coherence": "the coherence time",
    "operations": "the budget of operations",
    "physical_qubits": "the limit on physical qubits",
    "code_distance": "the greatest code distance",
    "window": "the window",
}
_UNITS = (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60), ("s", 1), ("ms", 1e-3))


def with_interval(value: float, interval: tuple[float, float]) -> str:
    """A value to two digits of its interval's width, with the interval rounded outward."""
    low, high = interval
    places = min(17, max(0, 1 - math.floor(math.log10(max((high - low) / 2, 1e-17)))))
    unit = 10.0**-places
    low = math.floor(low / unit + 1e-9) * unit
    # An angle is never shown past π/2.
    high = (math.floor if high == math.pi / 2 else math.ceil)(high / unit - 1e-9) * unit
    return f"{value:.{places}f}  [{low:.{places}f}, {high:.{places}f}]"


def duration(seconds: float | None) -> str:
    """A time in the unit that suits it."""
    if seconds is None:
        return "unknown"
    unit, size = next((pair for pair in _UNITS if seconds >= pair[1]), ("µs", 1e-6))
    return f"{float(f'{seconds / size:.3g}'):,.12g} {unit}"


def saving(factor: float, fewer: str, more: str) -> str:
    """A saving against plain sampling, or a loss called by its name."""
    times = float(f"{max(factor, 1 / factor):.3g}")
    if factor >= 1:
        return f"{times:,.10g} times {fewer} than plain sampling"
    return f"a loss: {times:,.10g} times {more} than plain sampling"


def gate_list(gates: Mapping[str, int]) -> str:
    """A total, and the count of each gate."""
    parts = ", ".join(f"{name} {count:,}" for name, count in gates.items())
    return f"{sum(gates.values()):,}" + (f": {parts}" if parts else "")


def plan_rows(plan: "Plan") -> Rows:
    """What a plan is and what it gives."""
    limit = _LIMITS.get(plan.limited_by, "--" + plan.limited_by.replace("_", "-"))
    circuits = _circuits(plan.depths)
    error = f"{plan.predicted_epsilon:.3g} in the angle, at {100 * plan.confidence:g}% confidence"
    if plan.angle_bias:
        error += f"; {plan.angle_bias:.2g} of it is from synthesis"
    window = f"{plan.window}; it rests on an alias bound and simulation, not on the paper's theorem"
    if found := plan.admissibility:
        window = f"{plan.window}, seed {plan.seed}; admissibility "
        window += f"b = {found.b:.3g}, σ = {found.sigma:.3g}"
    rows = [
        ("max depth", f"{plan.max_depth:,}, set by {limit}"),
        ("cost", f"{plan.queries:,} queries in {plan.total_shots:,} shots of {circuits}"),
        ("error", error),
        (
            "saving",
            saving(plan.query_saving, "fewer queries", "more queries"),
        ),
        ("window", window),
    ]
    if plan.noise:
        rows.append(
            ("noise", f"decay {plan.noise.decay:.3g} a query, contrast {plan.noise.contrast:.3g}")
        )
    if plan.usage:
        qubits = plan.usage.physical_qubits
        rows.append(
            ("hardware", f"{plan.hardware}" + (f", {qubits:,} physical qubits" if qubits else ""))
        )
        against = f"; {saving(plan.time_saving, 'less', 'more')}" if plan.time_saving else ""
        rows.append(("wall time", duration(plan.usage.seconds) + against))
    return rows


def cost_rows(cost: "ProgramCost", usage: "Usage | None" = None) -> Rows:
    """What one shot takes."""
    rows = [
        ("qubits", f"{cost.qubits:,}"),
        ("gates", gate_list(cost.gates)),
        ("two-qubit gates", f"{cost.two_qubit_gates:,}"),
        ("rotations", f"{cost.rotations:,}"),
        ("T gates", f"{cost.t_gates:,} ({cost.synthesis_model})"),
        ("T depth", f"{cost.t_depth:,}"),
        ("logical depth", f"{cost.logical_depth:,}"),
    ]
    for key, value in usage.details.items() if usage else ():
        if key == "shot_seconds":
            rows.append(("time", duration(float(value))))
        elif value:
            label = key.replace("_", " ").replace("t ", "T ", key.startswith("t_"))
            rows.append((label, value if isinstance(value, str) else f"{value:,.15g}"))
    return rows


def estimate_rows(fit: "Estimate") -> Rows:
    """An estimate, and how far to trust it."""
    confidence = f"  at {100 * fit.confidence:g}% confidence"
    rows = [("amplitude", with_interval(fit.amplitude, fit.amplitude_interval) + confidence)]
    if wider := fit.amplitude_interval_if_noisy:
        span = with_interval(fit.amplitude, wider).partition("  ")[2]
        rows.append(("if noisy", f"{span}  allowing for noise too weak to be seen; --noise fit"))
    if fit.value is not None and fit.value_interval:
        rows.append(("value", with_interval(fit.value, fit.value_interval)))
    if fit.expectation is not None and fit.expectation_interval:
        rows.append(("expectation", with_interval(fit.expectation, fit.expectation_interval)))
    model = f"decay {fit.decay:.3g} a query, fitted" if fit.noise else "not fitted"
    deviance = f"goodness of fit p = {fit.goodness.p_value:.2g}"
    rows += [
        ("angle", with_interval(fit.theta, fit.theta_interval)),
        ("least squares", with_interval(fit.least_squares_theta, fit.theta_interval).split()[0]),
        ("verdict", f"{fit.verdict}; {deviance}"),
        ("noise", f"{model}: {fit.noise_reason}"),
        (
            "data",
            f"{fit.queries:,} queries in {fit.shots:,} shots of {_circuits(fit.counts.depths)}",
        ),
    ]
    rules = Counter((source["format"], source["matched_by"]) for source in fit.sources)
    return rows + [
        ("read", f"{n} × {name}, matched by {rule}") for (name, rule), n in rules.items()
    ]


def roadmap_table(roadmap: "Roadmap") -> list[list[str]]:
    """A header, and a line for each goal and hardware model."""
    header = ["hardware", "epsilon", "M", "limited by", "queries", "shots", "T a shot"]
    table = [
        [*header, "logical depth", "physical qubits", "wall time", "time saving", "query saving"]
    ]
    for row in roadmap.rows:
        data = row.to_dict()
        line = [data["hardware"] or "none", f"{row.epsilon:.3g}"]
        if row.plan:
            line += [f"{row.plan.max_depth:,}", row.plan.limited_by]
            keys = ("queries", "shots", "t_gates", "logical_depth", "physical_qubits")
            line += [_short(data[key]) for key in keys] + [duration(data["wall_time_seconds"])]
            line += [_short(data[key]) for key in ("time_saving", "query_saving")]
        else:
            line += ["-", "out of reach"] + ["-"] * 8
        table.append(line)
    return table


def _circuits(depths: Sized) -> str:
    return f"{len(depths):,} circuit{'s' * (len(depths) > 1)}"


def _short(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,}" if isinstance(value, int) and value < 10**7 else f"{value:.3g}"
