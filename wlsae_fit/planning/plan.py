"""A plan: the schedule, why it is as deep as it is, and what it will cost and give."""

from dataclasses import asdict, dataclass
from typing import Any

from wlsae_fit.costs import ProgramCost
from wlsae_fit.counts import IntArray, count_queries
from wlsae_fit.hardware.machine import Usage
from wlsae_fit.noise import Noise
from wlsae_fit.planning.accuracy import sampling_queries
from wlsae_fit.planning.aliases import AliasBound
from wlsae_fit.planning.windows import Admissibility


@dataclass(frozen=True, eq=False)
class Plan:
    """Run ``shots[i]`` shots at depth ``depths[i]``.

    Attributes:
        max_depth: M. No depth is greater.
        limited_by: What set M: ``max_depth``, ``max_logical_depth``, ``max_circuits``, ``beta``,
            ``window``, ``noise``, a budget of the hardware (``coherence``, ``operations``,
            ``physical_qubits``, ``code_distance``), or the goal itself (``epsilon``, ``queries``).
        predicted_epsilon: The error in λ at ``confidence``, with ``angle_bias`` included.
        worst_case_epsilon: With noise, the greater error where the amplitude is near 0, ½ or 1.
        admissibility: For a window drawn at random, the paper's (b, σ).
        alias: For the tuned window, how nearly it confuses any two distant angles.
        noise: The noise allowed for, if enough is expected to matter.
        deepest: The cost of one shot at M, when a cost record was given.
        usage: What the job takes on the hardware, and ``sampling_usage`` what plain sampling takes.
    """

    depths: IntArray
    shots: IntArray
    max_depth: int
    limited_by: str
    predicted_epsilon: float
    worst_case_epsilon: float | None
    confidence: float
    window: str
    seed: int
    admissibility: Admissibility | None
    alias: AliasBound | None
    noise: Noise | None
    angle_bias: float
    warnings: list[str]
    hardware: str | None = None
    deepest: ProgramCost | None = None
    usage: Usage | None = None
    sampling_usage: Usage | None = None

    @property
    def queries(self) -> int:
        """Calls of U or U† over all shots."""
        return count_queries(self.depths, self.shots)

    @property
    def total_shots(self) -> int:
        """Shots over all depths."""
        return sum(self.shots.tolist())

    @property
    def sampling_queries(self) -> int:
        """The queries with which plain sampling, free of noise, gives the same error."""
        return sampling_queries(self.predicted_epsilon, self.confidence)

    @property
    def query_saving(self) -> float:
        """How many times fewer queries than plain sampling; below 1 is a loss."""
        return self.sampling_queries / self.queries

    @property
    def time_saving(self) -> float | None:
        """How many times less wall time than plain sampling on the same hardware."""
        ours, theirs = self.usage, self.sampling_usage
        if ours and theirs and ours.seconds and theirs.seconds:
            return theirs.seconds / ours.seconds
        return None

    def to_dict(self) -> dict[str, Any]:
        """The plan, ready for JSON. Here ``shots`` is the total."""
        names = (
            "max_depth", "limited_by", "queries", "predicted_epsilon", "confidence", "window",
            "worst_case_epsilon", "seed", "angle_bias", "hardware", "sampling_queries",
            "query_saving", "time_saving", "warnings",
        )  # fmt: skip
        data = {name: getattr(self, name) for name in names}
        for name in ("admissibility", "noise", "deepest", "usage", "sampling_usage"):
            data[name] = asdict(value) if (value := getattr(self, name)) else None
        rows = zip(self.depths.tolist(), self.shots.tolist(), strict=True)
        return data | {
            "shots": self.total_shots,
            "circuits": len(self.depths),
            "alias": self.alias._asdict() if self.alias else None,
            "schedule": [{"depth": depth, "shots": shots} for depth, shots in rows],
        }
