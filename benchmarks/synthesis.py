"""The cost of a Grover step against Qiskit's, with both compiled in this run."""

import json

import numpy as np
from common import CIRCUITS, table
from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import grover_operator
from qiskit.transpiler import generate_preset_clifford_t_pass_manager
from qiskit_algorithms import EstimationProblem, MaximumLikelihoodAmplitudeEstimation

from wlsae_compile import compile_problem

ERROR = 1e-7


def qiskit_circuits(name: str, good: str, powers: list[int]) -> list[QuantumCircuit]:
    """The circuits of qiskit-algorithms' maximum-likelihood estimator."""
    path = CIRCUITS / f"{name}.qasm"
    circuit = qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    qubits = [int(term[2 : term.index("]")]) for term in good.split(",")]
    estimator = MaximumLikelihoodAmplitudeEstimation(powers)
    problem = EstimationProblem(circuit, qubits)
    if name == "call_option":
        # Qiskit must be told that the last four qubits are work space, which wlsae finds itself.
        oracle = QuantumCircuit(circuit.num_qubits)
        oracle.z(qubits)
        problem.grover_operator = grover_operator(oracle, circuit, reflection_qubits=[*range(5)])
    return estimator.construct_circuits(problem, measurement=True)


def main() -> None:
    settings = {"rz_synthesis_error": ERROR, "rz_cache_error": 0}
    to_clifford_t = generate_preset_clifford_t_pass_manager(rz_synthesis_config=settings)
    rows, ratios = [], []
    for name, case in json.loads((CIRCUITS / "cases.json").read_text()).items():
        circuits = qiskit_circuits(name, case["good"], [1, 3])
        plain = transpile(
            circuits, basis_gates=["cx", "rz", "sx", "x"], optimization_level=3, seed_transpiler=1
        )
        pairs = np.diff([circuit.count_ops()["cx"] for circuit in plain])[0] / 2
        counts = [to_clifford_t.run(circuit).count_ops() for circuit in circuits]
        t_gates = np.diff([count["t"] + count.get("tdg", 0) for count in counts])[0] / 2

        path = CIRCUITS / f"{name}.qasm"
        our_pairs = compile_problem(path, good=case["good"]).costs.step.two_qubit_gates
        exact = compile_problem(
            path, good=case["good"], gate_set="clifford-t", rotation_error=ERROR
        )
        our_t = exact.costs.step.t_gates
        ratios.append((our_pairs / pairs, our_t / t_gates))
        rows.append([name, our_pairs, f"{pairs:.0f}", f"{ratios[-1][0]:.2f}"])
        rows[-1] += [our_t, f"{t_gates:.0f}", f"{ratios[-1][1]:.2f}"]
    means = np.exp(np.log(ratios).mean(axis=0))
    rows.append(["geometric mean", "", "", f"{means[0]:.3f}", "", "", f"{means[1]:.3f}"])
    table(["U", "Two-qubit gates", "Qiskit", "Ratio", "T gates", "Qiskit", "Ratio"], rows)


if __name__ == "__main__":
    main()
