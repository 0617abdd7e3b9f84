"""Run the example, the tests or the linters, after setting up all they need in .venv.

python3 dev.py example
python3 dev.py test [pytest options]
python3 dev.py lint
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")


def call(program: str, *arguments: str) -> None:
    """Run a program of the virtual environment, and stop if it fails."""
    status = subprocess.call([str(SCRIPTS / program), *arguments], cwd=ROOT)
    if status:
        sys.exit(status)


def install(extra: str = "") -> None:
    """Install the checkout and one extra, unless this pyproject.toml has been installed."""
    stamp = VENV / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}; this takes a minute or two, once.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    project = f".[{extra}]" if extra else "."
    call("python", "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", project)
    stamp.write_text(wanted)


def example() -> None:
    """Build, run and fit the quick-start job in a folder that is then removed."""
    install()
    with tempfile.TemporaryDirectory() as folder:
        call(
            "wlsae-compile", "build", "examples/circuits/call_option.qasm",
            "--good", "payoff=1", "--epsilon", "1e-3", "--max-depth", "16",
            "--seed", "1", "-o", str(Path(folder, "job")), "--run",
        )  # fmt: skip


def test(*options: str) -> None:
    """Run the tests on up to four cores."""
    install("test")
    call("python", "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *options)


def lint() -> None:
    """Run ruff on all code, and mypy on the source."""
    install("lint")
    call("ruff", "check", ".")
    call("ruff", "format", "--check", ".")
    call("mypy")


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("wlsae needs Python 3.11 or later")
    task, *options = sys.argv[1:] or [""]
    if task == "test":
        test(*options)
    elif task in ("example", "lint") and not options:
        (example if task == "example" else lint)()
    else:
        sys.exit(__doc__)
