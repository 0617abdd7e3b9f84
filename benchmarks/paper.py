"""The paper's two figures: its windows and its plain least squares, at Q = 10⁶.

python benchmarks/paper.py [FIGURE.png]
"""

import sys

import numpy as np
from common import cramer_rao, draw, in_parallel, percentile_95, show, table
from matplotlib.figure import Figure

from wlsae_fit import estimate, least_squares, plan
from wlsae_fit.planning.windows import make_window

QUERIES, RUNS = 10**6, 3000
PUBLISHED = {"gaussian": 7.2, "kaiser": 5.4, "uniform": 4.5, "linear": 4.3, "cubic": 4.1}
DEPTHS = (4, 16, 64, 256, 1024)
ANGLES = (1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 1e-2, 0.1, 0.5)


def error(window: str, depth: int, theta: float) -> tuple[float, float]:
    """ε₉₅ in units of 1e-5. The depths are drawn afresh for each run."""
    rng = np.random.default_rng(0)
    if window == "tuned":
        planned = plan(queries=QUERIES, max_depth=depth)
        runs = (draw(planned.depths, planned.shots, theta, rng) for _ in range(RUNS))
        return percentile_95((abs(estimate(run, "none").theta - theta) for run in runs), 1e-5)
    drawn = make_window(window, depth, grover_only=False)
    runs = (draw(*drawn.draw(QUERIES, seed + 1), theta, rng) for seed in range(RUNS))
    return percentile_95((abs(least_squares(run) - theta) for run in runs), 1e-5)


def main() -> None:
    windows = [*PUBLISHED, "tuned"]
    cases = [(window, depth, 0.5) for window in windows for depth in DEPTHS]
    cases += [("uniform", depth, theta) for depth in DEPTHS[1:] for theta in ANGLES[:-1]]
    found = dict(zip(cases, in_parallel(error, cases), strict=True))
    rows = [[w, show(found[w, 1024, 0.5]), PUBLISHED.get(w, "")] for w in windows]
    table(["Window", "ε₉₅ × 10⁵ at M = 1024, λ = 0.5", "Paper"], rows)
    rows = [[m, *(f"{found['uniform', m, a][0]:.1f}" for a in ANGLES)] for m in DEPTHS[1:]]
    table(["M; λ =", *map(str, ANGLES)], rows)

    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    for window in windows:
        errors = [1e-5 * found[window, depth, 0.5][0] for depth in DEPTHS]
        left.loglog(DEPTHS, errors, "o-", ms=3, label=window, lw=2.5 if window == "tuned" else 1)
    left.loglog(DEPTHS, [cramer_rao(QUERIES, depth) for depth in DEPTHS], "k--", label="Cramér-Rao")
    left.set(xlabel="maximum depth M", ylabel="ε₉₅", title="Each window, at λ = 0.5")
    for depth in DEPTHS[1:]:
        errors = [1e-5 * found["uniform", depth, theta][0] for theta in ANGLES]
        right.loglog(ANGLES, errors, "o-", ms=3, label=f"M = {depth}")
    right.set(xlabel="angle λ", title="The uniform window, as λ → 0")
    left.legend(frameon=False)
    right.legend(frameon=False)
    for path in sys.argv[1:]:
        figure.savefig(path, dpi=100)


if __name__ == "__main__":
    main()
