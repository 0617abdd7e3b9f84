"""QIR output logs, read as a stream."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import TextIO

from wlsae_fit.results.readout import Readout, Unreadable, bits_of, from_weights

LOG_START = re.compile(r"^(START\s*$|HEADER\t)", re.MULTILINE)
_CHUNK = 2**20
# Labels that name a bit, and those that QDK numbers in the order of recording.
_INDEXED = re.compile(r"([A-Za-z_]\w*?)\[?(\d+)\]?")
_NUMBERED = re.compile(r"(\d+)_\w+")


def read_log(stream: TextIO, shots_per_run: int | None) -> list[Readout]:
    """Give a readout for each program that the labels name.

    A log with no names is cut into runs of ``shots_per_run``, if it holds a whole number of them.
    """
    runs: dict[tuple[str, int], Counter[str | None]] = {}
    registers: dict[str, int] = {}
    order_known, seen = True, 0
    for blocks in _batches(stream, shots_per_run):
        run = seen // shots_per_run if shots_per_run else 0
        for block, count in Counter(blocks).items():
            try:
                name, bits, known = _shot(block, registers)
            except Unreadable as fault:
                raise Unreadable(f"shot {seen + blocks.index(block) + 1}: {fault}") from None
            order_known &= known
            runs.setdefault((name, 0 if name else run), Counter())[bits] += count
        seen += len(blocks)
    if not seen:
        raise Unreadable("the log holds no shots")
    if shots_per_run and seen % shots_per_run:
        for name, run in [key for key in runs if key[1]]:
            runs.setdefault((name, 0), Counter()).update(runs.pop((name, run)))
    readouts = [from_weights(tally.items(), label=name) for (name, _), tally in runs.items()]
    return [replace(readout, order_known=order_known) for readout in readouts]


def _batches(stream: TextIO, size: int | None) -> Iterator[list[str]]:
    """The text of each shot, in lists that never span two runs of ``size`` shots."""
    rest, started, seen = "\n", False, 0
    while rest:
        chunk = stream.read(_CHUNK)
        blocks = (rest + chunk).split("\nSTART")
        rest = blocks.pop() if chunk else ""
        if len(rest) > 4 * _CHUNK:
            raise Unreadable(f"shot {seen + 1} is longer than the limit of 4 MiB")
        if blocks and not started:
            started, blocks = True, blocks[1:]
        start = 0
        while start < len(blocks):
            batch = blocks[start : start + size - seen % size] if size else blocks
            start, seen = start + len(batch), seen + len(batch)
            yield batch
        if chunk and not rest:
            rest = " "


def _shot(block: str, registers: dict[str, int]) -> tuple[str, str | None, bool]:
    """The program's name, the bits (None if the shot failed) and whether their order is sure."""
    records: list[tuple[str, str]] = []
    name, status = "", None
    for line in block.split("\n"):
        match line.split():
            case ["OUTPUT", "RESULT" | "RESULT_ARRAY" | "BOOL", value, *label]:
                records.append((label[0] if label else "", value))
            case ["OUTPUT", "ARRAY" | "TUPLE", _, label] if label.startswith("wlsae_"):
                name = label
            case ["END", code] if status is None:
                status = code
            case ["END", _]:
                raise Unreadable("it ends twice; a START line is missing")
    if status is None:
        raise Unreadable("it has no END line; the log is truncated")
    if status != "0":
        return name, None, True
    if not records:
        raise Unreadable("it records no results")
    indexed = [found for label, _ in records if (found := _INDEXED.fullmatch(label))]
    numbered = [found for label, _ in records if (found := _NUMBERED.fullmatch(label))]
    keys: list[tuple[int, int]] = [(0, place) for place in range(len(records))]
    if len(indexed) == len(records):
        keys = [(registers.setdefault(m[1], len(registers)), int(m[2])) for m in indexed]
    elif len(numbered) == len(records):
        keys = [(0, int(found[1])) for found in numbered]
    values = [value for _, (_, value) in sorted(zip(keys, records, strict=True))]
    return name, bits_of(values), len(indexed) == len(records)
