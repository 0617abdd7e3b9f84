"""IonQ's results with named registers, and its histogram by way of Azure."""

from dataclasses import replace
from typing import Any

from wlsae_fit.results.readout import (
    Readings,
    Readout,
    bits_of,
    from_integers,
    from_shots,
    from_weights,
)

# The service adds this register, which holds every qubit.
_ALL_QUBITS = "output_all"


def read(data: Any) -> Readings | None:
    """Read a histogram, probabilities or shots."""
    match data:
        case {"histogram": {"registers": registers}} | {"probabilities": {"registers": registers}}:
            names = _names(registers)
            # The histograms of several registers cannot be joined.
            name = names[0] if len(names) == 1 else _ALL_QUBITS
            pairs = ((bits_of(bits), weight) for bits, weight in registers[name].items())
            readout = from_weights(pairs, probabilities="histogram" not in data)
            # IonQ does not document the order of these strings.
            return {"ionq": [replace(readout, by_qubit=name == _ALL_QUBITS, order_known=False)]}
        case {"histogram": dict(histogram)} if all(str(key).isdigit() for key in histogram):
            numbered = ((int(key), weight) for key, weight in histogram.items())
            probabilities = True if sum(histogram.values()) == 1 else None
            return {"ionq": [from_integers(numbered, probabilities=probabilities, by_qubit=True)]}
        case {"shots": [{"registers": _}, *_] as shots}:
            return {"ionq": [_shots(shots)]}
    return None


def _names(registers: dict[str, Any]) -> list[str]:
    return [name for name in registers if name != _ALL_QUBITS] or [_ALL_QUBITS]


def _shots(shots: list[dict[str, Any]]) -> Readout:
    names = _names(shots[0]["registers"])
    kept = [shot for shot in shots if "1" not in (bits_of(shot.get("leakage_bits") or []) or "")]
    readout = from_shots([bit for name in names for bit in s["registers"][name]] for s in kept)
    return replace(readout, by_qubit=names == [_ALL_QUBITS], lost=len(shots) - len(kept))
