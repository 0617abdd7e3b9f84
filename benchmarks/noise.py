"""Gate-level noise in Aer: coverage, the predicted decay, and the choice of M.

Aer's density matrix gives each program's hit rate, from many shots. Runs are drawn from those.
"""

import json
import math
from functools import cache

import numpy as np
from common import in_parallel, percentile_95, share, show, table
from qiskit import QuantumCircuit

from wlsae_compile import compile_problem
from wlsae_compile.simulate import aer
from wlsae_fit import Counts, estimate, load_hardware, plan
from wlsae_fit.planning.designer import Designer
from wlsae_fit.planning.tuned import Shape

RUNS, QUERIES = 400, 50_000
# Shots for each hit rate. The sweep over M needs hundreds of rates.
SHOTS, SWEEP_SHOTS = 2_000_000, 400_000


@cache
def problem(device: str, theta: float, qubits: int):
    """A chain of qubits, whose last but one chooses between two chances for the last."""
    amplitude, circuit = math.sin(theta) ** 2, QuantumCircuit(qubits)
    circuit.h(0)
    for qubit in range(1, qubits - 1):
        circuit.ry(1.0, qubit)
        circuit.cx(qubit - 1, qubit)
    spread = 0.6 * min(amplitude, 1 - amplitude)
    low, high = 2 * np.arcsin(np.sqrt([amplitude - spread, amplitude + spread]))
    circuit.ry(low, qubits - 1)
    circuit.cry(high - low, qubits - 2, qubits - 1)
    return compile_problem(circuit, good=f"q[{qubits - 1}]=1", hardware=device, target="qasm2")


@cache
def hit_rate(case: tuple, depth: int, shots: int) -> float:
    compiled = problem(*case)
    circuit = aer.load_program(compiled.emit(depth), "qasm2")
    result = json.loads(aer.run_program(circuit, "", shots, depth, compiled.hardware))
    return 1 - result["results"][0]["data"]["counts"].get("0x0", 0) / shots


def fits(case: tuple, depths: np.ndarray, shots: np.ndarray, runs: int, precision: int) -> list:
    rng, rates = (
        np.random.default_rng(0),
        [hit_rate(case, depth, precision) for depth in depths.tolist()],
    )
    return [estimate(Counts(depths, shots, rng.binomial(shots, rates)), "fit") for _ in range(runs)]


def coverage(device: str, theta: float, qubits: int, queries: int) -> list[object]:
    case = (device, theta, qubits)
    planned = plan(queries=queries, costs=problem(*case).costs, hardware=device)
    found = fits(case, planned.depths, planned.shots, RUNS, SHOTS)
    decay = np.median([fit.decay for fit in found])
    errors = (
        percentile_95(abs(getattr(f, key) - theta) for f in found)
        for key in ("theta", "least_squares_theta")
    )
    return [
        *(
            device,
            qubits,
            theta,
            f"{queries:,}",
            planned.max_depth,
            f"{decay * planned.max_depth:.2f}",
        ),
        f"{decay / planned.noise.decay:.2f}",
        show(share(f.theta_interval[0] <= theta <= f.theta_interval[1] for f in found), 1),
        *(f"{error:.2g}" for error, _ in errors),
    ]


def choice_of_depth(device: str, qubits: int) -> list[object]:
    """The error over several angles, for the planner's M and for others."""
    angles = (0.3, 0.45, 0.6, 0.95, 1.1, 1.25)
    costs = problem(device, angles[0], qubits).costs
    chosen = plan(queries=QUERIES, costs=costs, hardware=device).max_depth
    designer = Designer("tuned", 0.95, 0, Shape(), lambda m: load_hardware(device).noise(costs, m))
    errors = {}
    for depth in (round(chosen * factor) for factor in (0.25, 0.5, 0.75, 1, 1.5, 2, 3)):
        design = designer.spend(depth, QUERIES)
        runs = (
            (a, fits((device, a, qubits), design.depths, design.shots, 200, SWEEP_SHOTS))
            for a in angles
        )
        errors[depth] = percentile_95((abs(f.theta - a) for a, found in runs for f in found), 1e-3)
    best = min(errors, key=errors.__getitem__)
    ratio = f"{errors[chosen][0] / errors[best][0]:.2f}"
    return [device, qubits, chosen, show(errors[chosen]), best, show(errors[best]), ratio]


def main() -> None:
    cases = [("ibm-boston", theta, 3) for theta in (0.02, 0.1, 0.4, 0.785, 1.2, 1.55)]
    cases += [("google-willow", 0.4, 3), ("ibm-kingston", 0.4, 4), ("quantinuum-h2", 0.4, 5)]
    cases = [(*case, QUERIES) for case in cases]
    # With this many queries, the model's own error is as large as the shot noise.
    cases += [("google-willow", 0.4, 3, 2_000_000), ("ibm-kingston", 0.4, 4, 2_000_000)]
    header = ["Device", "Qubits", "λ", "Q", "M", "γM", "Fitted ÷ predicted γ", "Coverage %", "ε₉₅"]
    table([*header, "ε₉₅ of least squares"], in_parallel(coverage, cases))
    header = ["Device", "Qubits", "Chosen M", "ε₉₅ × 10³", "Best M", "ε₉₅ × 10³", "Ratio"]
    table(header, in_parallel(choice_of_depth, [("ibm-boston", 3), ("ibm-kingston", 4)]))


if __name__ == "__main__":
    main()
