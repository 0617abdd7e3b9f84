"""Run a job on Amazon Braket's local simulator, and fit the results.

python examples/braket_round_trip.py JOB      (needs amazon-braket-sdk)
"""

import sys
from pathlib import Path

from braket.devices import LocalSimulator
from braket.ir.openqasm import Program

from wlsae_compile import build_job
from wlsae_fit import Estimate, estimate_job

CIRCUIT = Path(__file__).parent / "circuits" / "rain.qasm"


def main(folder: str) -> Estimate:
    # For a real device: device = AwsDevice("arn:aws:braket:..."), and give build_job a hardware
    # file. Each task's results.json can also be copied from S3 into JOB/results/ as it is.
    device = LocalSimulator()

    job = build_job(CIRCUIT, folder, good="rain=1", epsilon=2e-3, max_depth=16, target="braket")
    results = []
    for program in job.manifest.programs:
        source = (job.folder / program.file).read_text()
        results.append(device.run(Program(source=source), shots=program.shots).result())
    # Each result holds its program's text, and so its name: their order does not matter.
    return estimate_job(job, results)


if __name__ == "__main__":
    fit = main(sys.argv[1])
    print(
        f"a = {fit.amplitude:.4f} in {fit.amplitude_interval}, exactly 0.27",
        *fit.warnings,
        sep="\n",
    )
