"""Bare counts, lists of shots and registers. Vendors save these alike, in opposite orders."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from wlsae_fit.results.readout import (
    TUPLE,
    Readings,
    Readout,
    Unreadable,
    bits_of,
    depth_mark,
    from_integers,
    from_shots,
    from_weights,
    natural_key,
)

_WORDS = ("Zero", "One", "Loss")
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def read(data: Any) -> Readings | None:
    """Read the shapes that carry no mark of their vendor."""
    if isinstance(data, dict):
        if all(isinstance(value, int | float) for value in data.values()):
            return _histogram(data, first_bit_first=("braket", "cudaq", "cirq"))
        if all(isinstance(value, dict) and _UUID.fullmatch(str(k)) for k, value in data.items()):
            return {"ionq": [_by_qubit(histogram) for histogram in data.values()]}
        return _registers(data)
    first = data[0]
    if isinstance(first, str):
        if first in _WORDS or first.startswith(("[", "(")):
            return {"qdk": [from_shots(data, order_known=False)]}
        return _histogram(Counter(data), first_bit_first=("qdk", "cudaq"))
    if type(first) is int:
        return _serialised(data) or _histogram(Counter(map(str, data)), ("qdk",))
    if not isinstance(first, list) or not first:
        return None
    pair = first[0][-2:] if isinstance(first[0], list) else []
    if len(pair) == 2 and _is_tag(pair[0]):
        return {"quantinuum": [_tagged(data)]}
    if first[0] in _WORDS:
        return {"qdk": [from_shots(data)]}
    if first[0] == TUPLE:
        return {"qdk": [from_shots(data, order_known=False)]}
    if isinstance(first[0], int):
        return {"table": [from_shots(data, order_known=False)]}
    return None


def _histogram(weights: Mapping[Any, Any], first_bit_first: tuple[str, ...]) -> Readings | None:
    """Every reading that the keys allow."""
    keys = [str(key).strip() for key in weights]
    values = list(weights.values())

    def all_match(pattern: str) -> bool:
        return all(re.fullmatch(pattern, key) for key in keys)

    if all_match(r"0x[0-9a-fA-F]+|0b[01]+"):
        return {"qiskit": [from_integers(zip((int(key, 0) for key in keys), values, strict=True))]}
    if all_match(r"[\[(].*[\])]"):
        readout = from_weights(zip(map(bits_of, keys), values, strict=True))
        if keys[0].startswith("("):
            return {"pytket": [readout]}
        return {"azure": [replace(readout, order_known=False)]}
    readings: Readings = {}
    if all_match(r"[01 -]+") and len(set(map(len, keys))) == 1:
        readout = from_weights(zip(map(bits_of, keys), values, strict=True))
        readings["qiskit"] = [readout.mirrored()]
        if " " not in keys[0]:
            readings |= {name: [readout] for name in first_bit_first}
    if all_match("0|[1-9][0-9]{0,1200}"):
        readout = from_integers(zip(map(int, keys), values, strict=True))
        readings["qiskit (decimal)"] = [readout]
        readings["ionq"] = [replace(readout, by_qubit=True)]
        if "cirq" in first_bit_first:
            readings["cirq (decimal)"] = [readout.mirrored()]
    if not readings and all_match("[01 ]+"):
        raise Unreadable("its bitstrings have different lengths")
    return readings or None


def _by_qubit(histogram: Mapping[str, Any]) -> Readout:
    return from_integers(((int(key), value) for key, value in histogram.items()), by_qubit=True)


def _registers(data: dict[str, Any]) -> Readings | None:
    """A list of shots for each register. The order of the registers is that of the file."""
    lists = list(data.values())
    if not all(_is_tag(key) and isinstance(shots, list) and shots for key, shots in data.items()):
        return None
    if any(depth_mark(name) is not None for name in data):
        return None
    first = lists[0][0]
    if isinstance(first, list) and first and isinstance(first[0], int):
        name = "rigetti"
    elif isinstance(first, str) and first.isdigit():
        name = "quantinuum"
        if len(lists) == 1 and any(text.strip("01") for text in set(lists[0])):
            return {name: [from_integers((int(k), n) for k, n in Counter(lists[0]).items())]}
    else:
        return None
    if len(set(map(len, lists))) > 1:
        raise Unreadable("its registers have different numbers of shots")
    known = len(lists) == 1
    shots = lists[0] if known else list(map(list, zip(*lists, strict=True)))
    readout = from_shots(shots, order_known=known, registers=_sizes(data))
    if name == "rigetti":
        return {name: [readout]}
    reversed_shots = ([bits[::-1] for bits in shot] for shot in zip(*lists, strict=True))
    raw = from_shots(reversed_shots, order_known=known, registers=_sizes(data))
    return {"quantinuum": [raw], "quantinuum-qsys": [readout]}


def _sizes(data: dict[str, Any]) -> tuple[tuple[str, int], ...]:
    return tuple((name, len(shots[0])) for name, shots in data.items())


def _is_tag(value: Any) -> bool:
    return isinstance(value, str) and value not in _WORDS and bool(re.match(r"[A-Za-z_]", value))


def _tagged(shots: list[Any]) -> Readout:
    """Quantinuum's QSys: [tag, value] pairs for each shot. A program's name is a tag too."""
    values = [{pair[-2]: pair[-1] for pair in shot} for shot in shots]
    if any(len(found) < len(shot) for found, shot in zip(values, shots, strict=True)):
        return from_shots([str([pair[-1] for pair in shot]) for shot in shots], order_known=False)
    names = [tag for tag in values[0] if tag.startswith("wlsae_")]
    tags = [tag for tag in values[0] if tag not in names]
    if len({re.sub(r"\d+", "", tag) for tag in tags}) == 1:
        tags.sort(key=natural_key)
    return from_shots([str([shot[tag] for tag in tags]) for shot in values], label=" ".join(names))


def _serialised(numbers: list[int]) -> Readings | None:
    """CUDA-Q's ``serialize()``: for each register its name, then (value, width, count) triples."""
    registers: dict[str, list[int]] = {}
    place = 0
    while place < len(numbers):
        end = place + 1 + numbers[place]
        name = numbers[place + 1 : end]
        if not place < end - 1 < len(numbers) - 1 or not all(32 < code < 127 for code in name):
            return None
        place = end + 1 + 3 * max(0, numbers[end])
        registers[bytes(name).decode()] = numbers[end + 1 : place]
    triples = registers.get("__global__")
    if place != len(numbers) or not triples:
        return None
    readout = from_integers(zip(triples[::3], triples[2::3], strict=True), triples[1])
    return {"cudaq": [readout.mirrored()]}


def keyed(readout: Readout, key: str) -> Readout:
    """Label a result with the key that the user saved it under: a program's name or a depth."""
    depth = int(key) if re.fullmatch("[0-9]{1,18}", key) else depth_mark(key)
    label = f"{readout.label}\n{key}" if key else readout.label
    return replace(readout, label=label, depth=readout.depth if depth is None else depth)
