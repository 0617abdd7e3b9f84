"""From a goal and its limits to a plan: choose M, then the shots, then say what to beware of."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from wlsae_fit.costs import CostRecord, load_costs
from wlsae_fit.counts import FloatArray
from wlsae_fit.errors import InputError
from wlsae_fit.files import StrPath
from wlsae_fit.hardware.machine import Machine
from wlsae_fit.hardware.models import load_hardware
from wlsae_fit.noise import Noise
from wlsae_fit.planning.accuracy import MIDDLE_ZONE, end_zone, noise_matters
from wlsae_fit.planning.designer import Design, Designer
from wlsae_fit.planning.goal import MAX_QUERIES, Goal, whole_number
from wlsae_fit.planning.limits import MAX_DEPTH, Budget, last_true
from wlsae_fit.planning.plan import Plan
from wlsae_fit.planning.tuned import Shape
from wlsae_fit.planning.windows import MAX_WINDOW_DEPTH, PAPER_WINDOWS, Weights, weights_by_depth

WINDOWS = ("tuned", *PAPER_WINDOWS)
# With few depths the noise is hard to fit, so up to this depth each M is tried.
_SHALLOW = 16


def plan(
    *,
    epsilon: float | None = None,
    amplitude_error: float | None = None,
    relative_error: float | None = None,
    min_amplitude: float | None = None,
    queries: int | None = None,
    confidence: float = 0.95,
    window: str | Weights = "tuned",
    seed: int | None = None,
    max_depth: int | None = None,
    max_logical_depth: int | None = None,
    max_circuits: int | None = None,
    beta: float | None = None,
    grover_only: bool = False,
    worst_case: bool = False,
    hardware: Machine | StrPath | None = None,
    costs: CostRecord | StrPath | None = None,
    noise: Noise | None = None,
) -> Plan:
    """Choose the maximum depth M and the shots at each depth. The goal is as in `Goal`.

    Args:
        window: ``tuned``, one of the paper's by name, or weights: a mapping from depth to weight,
            or a list that starts at depth 0.
        seed: For a window drawn at random; 0 by default.
        max_depth: The most calls of U or U† in one shot.
        max_logical_depth: The most gate layers in one shot. It needs ``costs``.
        max_circuits: The most distinct depths.
        beta: The paper's trade-off, M = ε^(β − 1): 0 is the Heisenberg limit, 1 plain sampling.
        grover_only: Use odd depths only.
        worst_case: With noise, meet the goal at amplitudes near 0, ½ and 1 too. It can cost a lot.
        hardware: A model, a preset's name or a file. It needs ``costs``.
        costs: The compiler's cost record, or its file.
        noise: The noise to allow for, in place of the hardware model's.
    """
    goal = Goal(epsilon, amplitude_error, relative_error, min_amplitude, queries, confidence)
    record = load_costs(costs) if costs is not None else None
    machine = load_hardware(hardware) if hardware is not None else None
    budgets = _budgets(whole_number("max_logical_depth", max_logical_depth), machine, record)

    @cache
    def noise_at(depth: int) -> Noise | None:
        return noise or (machine.noise(record, depth) if machine and record else None)

    shape = Shape(whole_number("max_circuits", max_circuits), grover_only)
    seed = whole_number("seed", seed, least=0) or 0
    designer = Designer(_checked_window(window), confidence, seed, shape, noise_at, worst_case)
    bias = record.angle_bias if record else 0.0
    target = None if goal.angle_error is None else goal.angle_error - bias
    if target is not None and target <= 0:
        raise InputError(
            f"rotation synthesis alone can move the angle by {bias:.3g}, and the goal is "
            f"{goal.angle_error:.3g}; compile with a smaller --rotation-error, or with none given"
        )

    caps = {"max_depth": whole_number("max_depth", max_depth), "beta": _beta_depth(beta, goal)}
    if not designer.is_tuned:
        named = isinstance(designer.window, str)
        caps["window"] = MAX_WINDOW_DEPTH if named else len(designer.window) - 1
    depth, limited_by = _choose_depth(designer, caps, budgets, target, goal.queries)
    design = _design(designer, depth, target, goal.queries)
    if shape.max_circuits and not _few_enough(designer, design):
        design, limited_by = _fit_circuits(designer, depth, target, goal.queries), "max_circuits"
    if design is None:
        raise _out_of_reach(designer, depth, limited_by, bias)

    result = _as_plan(designer, design, limited_by, bias)
    if machine and record:
        sampling = np.array([min(result.sampling_queries, MAX_QUERIES)])
        result = replace(
            result,
            hardware=machine.name,
            usage=machine.usage(record, result.depths, result.shots),
            sampling_usage=machine.usage(record, np.array([1]), sampling),
            warnings=result.warnings + machine.caveats(record),
        )
    return replace(result, deepest=record.at(int(result.depths[-1]))) if record else result


def _checked_window(window: str | Weights) -> str | FloatArray:
    if not isinstance(window, str):
        return weights_by_depth(window)
    if window.lower() not in WINDOWS:
        raise InputError(f"unknown window {window!r}; choose from {', '.join(WINDOWS)}")
    return window.lower()


def _budgets(layers: int | None, machine: Machine | None, costs: CostRecord | None) -> list[Budget]:
    if costs is None:
        if layers or machine:
            raise InputError(
                f"{'--hardware' if machine else '--max-logical-depth'} needs the circuit's costs: "
                "give --costs FILE, which `wlsae-compile resources --save-costs FILE` writes"
            )
        return []
    budgets = [Budget("max_logical_depth", "layers", layers, costs.layers)] if layers else []
    return budgets + (machine.budgets(costs) if machine else [])


def _beta_depth(beta: float | None, goal: Goal) -> int | None:
    if beta is None:
        return None
    if not 0 <= beta <= 1:
        raise InputError(f"--beta must be from 0 to 1, got {beta}")
    if goal.angle_error is not None:
        return max(1, round(goal.angle_error ** (beta - 1)))
    return max(1, round((goal.queries or 1) ** ((1 - beta) / (1 + beta))))


def _choose_depth(
    designer: Designer,
    caps: dict[str, int | None],
    budgets: list[Budget],
    epsilon: float | None,
    queries: int | None,
) -> tuple[int, str]:
    """The least of all the limits on M, and its name."""
    given = [(cap, name) for name, cap in caps.items() if cap and cap < MAX_DEPTH]
    depth, name = min(given, key=lambda pair: pair[0], default=(MAX_DEPTH, "max_depth"))

    def is_useful(m: int) -> bool:
        if queries is not None:
            return designer.least_queries(m, every_angle=False) <= queries
        least = designer.least_queries(m - 1, every_angle=True)
        quiet = replace(designer, noise=lambda _: None)
        return quiet.sketch(m - 1, least).accuracy.epsilon > (epsilon or 0)

    # No goal can use a depth past 1/ε, and no budget need be tested there.
    ceiling = min(depth, queries or math.ceil(1 / (epsilon or 1)))
    for budget in budgets:
        if (allowed := budget.max_depth(ceiling)) < ceiling:
            depth, name, ceiling = allowed, budget.name, allowed
    if isinstance(designer.window, str) and (useful := last_true(is_useful, ceiling)) < depth:
        depth, name = useful, "queries" if queries else "epsilon"
    if (best := _noise_depth(designer, depth, epsilon, queries)) < depth:
        depth, name = best, "noise"
    return depth, name


def _noise_depth(designer: Designer, cap: int, epsilon: float | None, queries: int | None) -> int:
    """The depth past which noise costs more than it gives."""
    noise = designer.noise(cap)
    if noise is None or noise.decay * cap <= 0.5:
        return cap
    # The information in a query goes as m·exp(−2γm).
    peak = round(0.5 / noise.decay)
    if peak >= _SHALLOW or not isinstance(designer.window, str):
        return max(1, peak)

    def cost(depth: int) -> float:
        if queries is not None:
            return designer.sketch(depth, queries).accuracy.epsilon
        design = designer.cheapest(depth, epsilon or 0)
        return design.queries if design else math.inf

    return min(range(min(cap, _SHALLOW), 0, -1), key=cost)


def _design(
    designer: Designer, depth: int, epsilon: float | None, queries: int | None
) -> Design | None:
    return designer.spend(depth, queries) if queries else designer.reach(depth, epsilon or 0)


def _few_enough(designer: Designer, design: Design | None) -> bool:
    """Whether a design keeps to the limit on circuits, and still tells distant angles apart."""
    if design is None or len(design.depths) > (designer.shape.max_circuits or math.inf):
        return False
    if design.alias is None or design.max_depth == 1 or design.alias.overlap < 2e-3:
        return True
    free = replace(designer, shape=replace(designer.shape, max_circuits=None))
    return len(free.sketch(design.max_depth, design.queries).depths) <= len(design.depths)


def _fit_circuits(
    designer: Designer, depth: int, epsilon: float | None, queries: int | None
) -> Design | None:
    """Lower M until few enough circuits can carry it."""
    while True:
        depth = max(1, min(depth - 1, round(depth / 1.4)))
        design = _design(designer, depth, epsilon, queries)
        if depth == 1 or _few_enough(designer, design):
            return design


def _out_of_reach(designer: Designer, depth: int, limited_by: str, bias: float) -> InputError:
    best = designer.sketch(depth, MAX_QUERIES // 2).accuracy.epsilon + bias
    if noise := designer.noise(depth):
        cause = f"so few depths cannot tell the angle from noise of γ = {noise.decay:.3g} a query"
        remedy = "allow depths up to 8 or more, or use a shorter U or quieter hardware"
    else:
        cause, remedy = "it would take over 2^62 queries", "raise that limit"
    return InputError(
        f"the goal is out of reach with M = {depth} (set by {limited_by}): {cause}. "
        f"Ask for an error of {1.1 * best:.2g} or more, or {remedy}"
    )


def _as_plan(designer: Designer, design: Design, limited_by: str, bias: float) -> Plan:
    depth, (epsilon, worst) = design.max_depth, design.accuracy
    noise = designer.noise(depth)
    window = None if designer.is_tuned else designer.drawn_window(depth)
    admissibility = window.admissibility() if window else None
    warnings = []
    if design.queries < 0.9 * designer.least_queries(depth, every_angle=True):
        warnings.append(
            "with so few shots at the greatest depths, the predicted error holds on average over "
            "the angle, and some angles fail more often; a goal of --epsilon, or a --max-depth "
            "three times lower, holds at every angle"
        )
    if noise and worst and worst > 1.05 * epsilon:
        zone = end_zone(depth, noise)
        warnings.append(
            f"noise mimics the signal if the amplitude is within {math.sin(zone) ** 2:.2g} of 0 or "
            f"1, or within {MIDDLE_ZONE * zone:.2g} of 0.5. There the error can reach "
            f"{worst + bias:.2g}; --worst-case plans for those amplitudes too"
        )
    if admissibility and admissibility.b == 0:
        warnings.append(
            "the window is not admissible (b = 0), so the paper's theorem does not apply"
        )
    return Plan(
        depths=design.depths,
        shots=design.shots,
        max_depth=depth,
        limited_by=limited_by,
        predicted_epsilon=epsilon + bias,
        worst_case_epsilon=worst and worst + bias,
        confidence=designer.confidence,
        window=designer.window if isinstance(designer.window, str) else "custom",
        seed=designer.seed,
        admissibility=admissibility,
        alias=design.alias,
        noise=noise if noise_matters(design.depths, design.shots, noise) else None,
        angle_bias=bias,
        warnings=warnings,
    )
