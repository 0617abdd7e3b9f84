import os
from pathlib import Path

import pytest

# Before any SDK is imported: no telemetry, no look-ups, and one thread for each test worker.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture(scope="session")
def third_party_data():
    """Other people's circuits and hardware results, which are not distributed with wlsae."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("WLSAE_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("set WLSAE_TEST_DATA to a folder with circuits/ and hardware-results/")
    return folder


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run a command line in a scratch folder."""
    from tests.helpers import CommandLine

    monkeypatch.chdir(tmp_path)
    return CommandLine(capfd)
