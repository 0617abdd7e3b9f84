"""Azure Quantum's output formats. A job sent through Qiskit has its bits reversed, with no mark."""

from typing import Any

from wlsae_fit.results.readout import Readings, Readout, bits_of, from_shots, from_weights


def read(data: Any) -> Readings | None:
    """Read version 1, version 2, or what ``get_results_histogram`` returns."""
    match data:
        case {"DataFormat": _, "Results": results}:
            return {"azure": [_version_2(result) for result in results]}
        case {"Histogram": [str(), *_] as flat}:
            pairs = zip(map(_bits, flat[::2]), flat[1::2], strict=True)
            return {"azure": [from_weights(pairs, probabilities=True, order_known=False)]}
        case dict(entries) if all(isinstance(e, dict) and "outcome" in e for e in entries.values()):
            counted = ((_bits(entry["outcome"]), entry["count"]) for entry in entries.values())
            return {"azure": [from_weights(counted, probabilities=False, order_known=False)]}
    return None


def _version_2(result: dict[str, Any]) -> Readout:
    if not result.get("Histogram"):
        return from_shots(map(_bits, result["Shots"]), order_known=False)
    pairs = ((_bits(entry["Outcome"]), entry["Count"]) for entry in result["Histogram"])
    shots = len(result.get("Shots") or ()) or None
    return from_weights(pairs, probabilities=False, order_known=False, declared_shots=shots)


def _bits(outcome: Any) -> str | None:
    """A lost qubit is "-" or 2, and a tuple is an object with the keys Item1, Item2, ..."""
    if isinstance(outcome, dict):
        outcome = [outcome[f"Item{place + 1}"] for place in range(len(outcome))]
    if not isinstance(outcome, list):
        return None if outcome == 2 else bits_of(outcome)
    parts = [_bits(part) for part in outcome]
    return None if None in parts else "".join(map(str, parts))
