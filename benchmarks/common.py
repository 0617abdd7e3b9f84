"""What the benchmarks share: seeded trials, sampling errors, timing and tables."""

import math
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from wlsae_fit import Counts

CIRCUITS = Path(__file__).parent / "circuits"
HALF_PI = math.pi / 2


def draw(depths: np.ndarray, shots: np.ndarray, theta: float, rng: np.random.Generator) -> Counts:
    """Noise-free counts."""
    return Counts(depths, shots, rng.binomial(shots, np.sin(depths * theta) ** 2))


def cramer_rao(queries: int, depth: int) -> float:
    """The yardstick for ε₉₅."""
    return 1.96 / math.sqrt(4 * queries * depth)


def percentile_95(values: Iterable[float], unit: float = 1.0) -> tuple[float, float]:
    """The 95th percentile, and its standard error from the order statistics."""
    values = np.fromiter(values, float) / unit
    step = 100 * math.sqrt(0.95 * 0.05 / len(values))
    low, middle, high = np.percentile(values, [95 - step, 95, 95 + step])
    return middle, (high - low) / 2


def share(events: Iterable[bool]) -> tuple[float, float]:
    """A share in percent, and its standard error."""
    events = np.fromiter(events, float)
    return 100 * events.mean(), 100 * events.std() / math.sqrt(len(events))


def show(measured: tuple[float, float], digits: int = 2) -> str:
    """A value and its standard error."""
    return f"{measured[0]:.{digits}f} ± {measured[1]:.{digits}f}"


def in_parallel(function: Callable[..., Any], cases: Sequence[tuple]) -> list[Any]:
    """Call a function on each tuple of arguments, on every core."""
    with ProcessPoolExecutor() as pool:
        return list(pool.map(function, *zip(*cases, strict=True)))


def seconds(action: Callable[[], object], repeats: int = 5) -> float:
    """The least time of several calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def process(code: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a fresh interpreter that runs some code. Linux only."""
    report = "\nimport sys; print(open('/proc/self/status').read(), file=sys.stderr)"
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", code + report], capture_output=True, text=True, env=os.environ
    )
    elapsed = time.perf_counter() - start
    if done.returncode:
        raise RuntimeError(done.stderr)
    return elapsed, int(done.stderr.split("VmHWM:")[1].split()[0]) / 1024


def command(program: str, *arguments: object) -> tuple[float, float]:
    """`process` for one of wlsae's commands."""
    words = [str(argument) for argument in arguments]
    return process(f"from {program.replace('-', '_')}.cli import main\nassert main({words}) == 0")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
