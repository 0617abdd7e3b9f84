"""Plan for an IBM backend, run device-native circuits with the Sampler, and fit the saved result.

python examples/ibm_round_trip.py JOB      (needs qiskit-ibm-runtime)
"""

import json
import sys
from pathlib import Path

from qiskit import qasm2, transpile
from qiskit_ibm_runtime import RuntimeEncoder, SamplerV2
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

from wlsae_compile import Target, build_job, hardware_from_backend
from wlsae_fit import Estimate, estimate_job

CIRCUIT = Path(__file__).parent / "circuits" / "rain.qasm"


def main(folder: str) -> Estimate:
    # For a real device: backend = QiskitRuntimeService().backend("ibm_fez")
    backend = FakeManilaV2()
    sampler = SamplerV2(mode=backend)
    # For a real device, delete the next line.
    sampler.options.simulator.seed_simulator = 1

    # Barriers stop the transpiler from merging steps, so that noise grows evenly with depth.
    job = build_job(
        CIRCUIT,
        folder,
        good="rain=1",
        epsilon=5e-3,
        hardware=hardware_from_backend(backend),
        target=Target("qasm2", barriers=True),
    )
    pubs = []
    for program in job.manifest.programs:
        circuit = qasm2.load(job.folder / program.file)
        layout = list(job.manifest.physical_qubits or ())
        native = transpile(circuit, backend, initial_layout=layout, optimization_level=1)
        # The Sampler drops a circuit's name, and keeps its metadata.
        native.metadata = {"program": program.name}
        pubs.append((native, None, program.shots))

    job.results_folder.mkdir()
    for number, pub in enumerate(pubs):
        result = sampler.run([pub]).result()
        # The encoder cannot write this entry, which holds no measurements.
        result.metadata.pop("executor", None)
        text = json.dumps(result, cls=RuntimeEncoder)
        (job.results_folder / f"sampler_{number}.json").write_text(text)
    return estimate_job(job)


if __name__ == "__main__":
    fit = main(sys.argv[1])
    print(
        f"a = {fit.amplitude:.4f} in {fit.amplitude_interval}, exactly 0.27",
        *fit.warnings,
        sep="\n",
    )
