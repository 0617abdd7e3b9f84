"""Classical values: their types, conversions and indexing."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wlsae_compile.frontend.limits import MAX_INTEGER_BITS, Refusal
from wlsae_compile.frontend.recorder import FEED_FORWARD

# The value of anything that depends on a measurement. It may be stored, but not acted on.
MEASURED = object()


class Qubits(tuple[int, ...]):
    """A register, or part of one."""


class Bits(int):
    """An unsigned integer that knows its width, so that it can be indexed and inverted."""

    width: int

    def __new__(cls, value: int, width: int) -> "Bits":
        self = super().__new__(cls, value % 2**width)
        self.width = width
        return self


class Angle(float):
    """A real number that wraps at 2π."""

    def __new__(cls, value: float) -> "Angle":
        return super().__new__(cls, value % math.tau)


class Type(NamedTuple):
    """A classical type, with its size worked out.

    Attributes:
        kind: ``int``, ``uint``, ``bit``, ``bool``, ``float``, ``angle``, ``complex`` or ``time``.
        shape: The dimensions, for an array of that kind.
    """

    kind: str
    width: int | None = None
    shape: tuple[int, ...] = ()

    @property
    def is_real(self) -> bool:
        """Whether a value meant for this type is a real number, so that 1/2 is a half."""
        return self.kind in ("float", "angle", "complex")

    def default(self) -> Any:
        """The value before any assignment: zero for bits, and otherwise none."""
        if self.shape:
            return [self._replace(shape=self.shape[1:]).default() for _ in range(self.shape[0])]
        return Bits(0, self.width or 1) if self.kind == "bit" else None

    def convert(self, value: Any) -> Any:
        """Cast a value to this type."""
        if value is MEASURED or self.kind == "time":
            return value
        if self.shape:
            if not isinstance(value, list) or len(value) != self.shape[0]:
                raise Refusal(f"expected an array of {self.shape[0]} values")
            return [self._replace(shape=self.shape[1:]).convert(item) for item in value]
        if isinstance(value, list | Qubits):
            raise Refusal(f"expected a single {self.kind} value")
        match self.kind:
            case "bool":
                return bool(value)
            case "complex":
                return complex(value)
            case "float":
                return float(np.float32(value)) if self.width == 32 else float(value)
            case "angle":
                if isinstance(value, Bits):
                    return Angle(math.tau * value / 2**value.width)
                levels = 2 ** min(self.width or 64, 64)
                turns = round(value / math.tau * levels) % levels / levels
                return Angle(turns * math.tau if self.width else value)
            case "int":
                half = 2 ** ((self.width or 64) - 1)
                return (int(value) + half) % (2 * half) - half
        if isinstance(value, Angle) and self.width:
            return Bits(round(value / math.tau * 2**self.width), self.width)
        return Bits(int(value), self.width or (1 if self.kind == "bit" else 64))


@dataclass
class Variable:
    """A name's value. Qubits have no type."""

    value: Any
    type: Type | None = None
    constant: bool = False


def known(value: Any) -> Any:
    """Refuse a value that depends on a measurement."""
    if value is MEASURED:
        raise Refusal(FEED_FORWARD)
    return value


def integer(value: Any) -> int:
    """Check that a value is a whole number."""
    if isinstance(known(value), int) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    raise Refusal(f"expected a whole number, got {value!r:.40}")


def check_bits(bits: float) -> None:
    """Refuse an integer that would be too long to work with."""
    if bits > MAX_INTEGER_BITS:
        raise Refusal(f"an integer is longer than the limit of {MAX_INTEGER_BITS} bits")


def length(value: Any) -> int:
    """How many elements an index can reach."""
    if isinstance(value, int):
        return getattr(value, "width", 64)
    if isinstance(value, list | Qubits):
        return len(value)
    raise Refusal("only registers, arrays and integers can be indexed")


def select(value: Any, where: int | list[int]) -> Any:
    """One element, or several. Bit 0 of an integer is its least significant."""
    if isinstance(value, list):
        return value[where] if isinstance(where, int) else [value[i] for i in where]
    places = [where] if isinstance(where, int) else where
    if isinstance(value, Qubits):
        return Qubits(value[i] for i in places)
    return Bits(sum((value >> i & 1) << k for k, i in enumerate(places)), len(places))


def replace_at(value: Any, where: int | list[int], new: Any) -> Any:
    """Set the elements that `select` reads. An array changes in place."""
    if isinstance(value, list):
        for i, item in [(where, new)] if isinstance(where, int) else zip(where, new, strict=True):
            value[i] = item
        return value
    if new is MEASURED:
        return MEASURED
    for k, i in enumerate([where] if isinstance(where, int) else where):
        value = value & ~(1 << i) | (int(new) >> k & 1) << i
    return value
