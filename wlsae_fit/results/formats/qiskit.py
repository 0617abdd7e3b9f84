"""Qiskit's ``Result.to_dict()``."""

from collections import Counter
from dataclasses import replace
from typing import Any

from wlsae_fit.results.readout import Readings, Readout, bits_of, from_integers, from_weights


def read(data: Any) -> Readings | None:
    """Read a result dictionary."""
    if not isinstance(data, dict):
        return None
    results = [data] if {"success", "data", "shots"} <= set(data) else data.get("results")
    if not isinstance(results, list) or not results or not isinstance(results[0], dict):
        return None
    if "success" not in results[0] and "counts" not in results[0].get("data", ()):
        return None
    return {"qiskit": [_experiment(result) for result in results]}


def _experiment(result: dict[str, Any]) -> Readout:
    header, data = result.get("header") or {}, result.get("data") or {}
    label = f"{header.get('name')}\n{header.get('metadata')}"
    if not result.get("success", True):
        return Readout(label=label, failure=str(result.get("status") or "it failed"))
    counts = data["counts"] if "memory" not in data or "counts" in data else Counter(data["memory"])
    if all(key.startswith("0x") for key in counts):
        pairs = ((int(key, 16), count) for key, count in counts.items())
        readout = from_integers(pairs, header.get("memory_slots"))
    else:
        readout = from_weights((bits_of(key), count) for key, count in counts.items()).mirrored()
    return replace(readout, label=label, declared_shots=int(result.get("shots") or 0) or None)
