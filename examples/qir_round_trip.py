"""Run a job of QIR programs in qirrunner, and fit the output logs.

python examples/qir_round_trip.py JOB
"""

import sys
from pathlib import Path

import qirrunner

from wlsae_compile import build_job
from wlsae_fit import Estimate, estimate_job

CIRCUIT = Path(__file__).parent / "circuits" / "rain.qasm"


def run(program: bytes, shots: int, seed: int) -> str:
    # For a real device, submit the program here (to Azure Quantum or Quantinuum Nexus, say), and
    # return the output that it sends back. Target("qir", bitcode=True) gives bitcode.
    output = qirrunner.OutputHandler()
    qirrunner.run_bytes(program, shots=shots, rng_seed=seed, output_fn=output.handle)
    return output.get_output()


def main(folder: str) -> Estimate:
    job = build_job(CIRCUIT, folder, good="rain=1", epsilon=2e-3, max_depth=16, target="qir")
    job.results_folder.mkdir()
    for program in job.manifest.programs:
        log = run((job.folder / program.file).read_bytes(), program.shots, seed=program.depth)
        (job.results_folder / f"{program.name}.log").write_text(log)
    return estimate_job(job)


if __name__ == "__main__":
    fit = main(sys.argv[1])
    print(
        f"a = {fit.amplitude:.4f} in {fit.amplitude_interval}, exactly 0.27",
        *fit.warnings,
        sep="\n",
    )
