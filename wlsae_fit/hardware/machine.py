"""What the planner asks of any hardware model."""

import datetime
from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from wlsae_fit.costs import CostRecord, GateSet
from wlsae_fit.counts import IntArray
from wlsae_fit.errors import InputError
from wlsae_fit.noise import Noise
from wlsae_fit.planning.limits import Budget
from wlsae_fit.records import Record

ErrorRate = Annotated[float, Field(ge=0, lt=0.5)]


@dataclass(frozen=True)
class Usage:
    """What a job takes on a machine. None stands for what the model does not know.

    Attributes:
        seconds: Wall time of all the shots, one after another, with no queue.
        details: Figures of the deepest shot that only this kind of model has.
    """

    seconds: float | None
    physical_qubits: int | None
    details: dict[str, float | str] = field(default_factory=dict)


class Machine(Record):
    """The keys that every hardware file has.

    Attributes:
        source, date: Where the figures come from, and the day that they describe.
        assumed: Keys whose values are assumptions, and not from the source.
    """

    default_gate_set: ClassVar[GateSet] = "clifford-t"

    version: Literal[1] = 1
    kind: str
    name: str
    description: str = ""
    source: str = ""
    date: datetime.date | None = None
    assumed: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check_assumed(self) -> Self:
        for key in self.assumed:
            if key not in type(self).model_fields:
                raise ValueError(f"assumed names {key!r}, which is not a key of this kind")
        return self

    @abstractmethod
    def budgets(self, costs: CostRecord) -> list[Budget]:
        """The limits on one shot. A problem with too many qubits is refused."""

    @abstractmethod
    def noise(self, costs: CostRecord, max_depth: int) -> Noise | None:
        """The noise in a job with this maximum depth."""

    @abstractmethod
    def usage(self, costs: CostRecord, depths: IntArray, shots: IntArray) -> Usage:
        """The time and the qubits of a schedule."""

    def caveats(self, costs: CostRecord) -> list[str]:
        """What a reader of the estimate must know of the model."""
        if not self.assumed:
            return []
        return [f"{self.name}: assumed, and not published: {', '.join(self.assumed)}"]

    def check_qubits(self, needed: int, available: int | None) -> None:
        """Refuse a problem that is wider than the machine."""
        if available is not None and needed > available:
            raise InputError(
                f"not even depth 1 fits: U has {needed} qubits, {needed - available} more than "
                f"the {available} of {self.name}"
            )


def depolarising_noise(costs: CostRecord, decay: float, contrast: float = 1.0) -> Noise:
    """Noise with the floors of a state that has been wholly mixed."""
    return Noise(decay, contrast, costs.good_fraction, 1 - 0.5**costs.echo_end.measurements)
