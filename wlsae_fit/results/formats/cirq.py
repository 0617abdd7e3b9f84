"""Cirq's ``to_json`` of a result."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from wlsae_fit.results.readout import Readings, Readout, Unreadable, from_array, natural_key


def read(data: Any) -> Readings | None:
    """Read a result."""
    if not isinstance(data, dict) or data.get("cirq_type") not in ("ResultDict", "Result"):
        return None
    records = data.get("records") or data["measurements"]
    return {"cirq": [from_records({key: _unpack(record) for key, record in records.items()})]}


def from_records(records: Mapping[str, np.ndarray]) -> Readout:
    """Join the measurement keys. Cirq does not keep them in order, so they are sorted by name."""
    arrays = [records[key] for key in sorted(records, key=natural_key)]
    if any(array.ndim == 3 and array.shape[1] != 1 for array in arrays):
        raise Unreadable("a key was measured more than once in a shot")
    return from_array(np.hstack([array.reshape(len(array), -1) for array in arrays]))


def _unpack(record: dict[str, Any]) -> np.ndarray:
    packed, size = bytes.fromhex(record["packed_digits"]), math.prod(record["shape"])
    if not record["binary"] or len(packed) != -(-size // 8):
        raise Unreadable(f"the digits are not bits of the shape {record['shape']}")
    return np.unpackbits(np.frombuffer(packed, np.uint8), count=size).reshape(record["shape"])
