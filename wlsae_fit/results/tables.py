"""Tables: hits by depth, bitstrings by depth, or one bitstring a line."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from wlsae_fit.errors import InputError
from wlsae_fit.files import StrPath, read_text
from wlsae_fit.results.cells import DELIMITERS, Row, bitstring, text_rows, whole_number
from wlsae_fit.results.readout import Readout, Unreadable, from_weights

# The headers that give each column its meaning. Case, spaces and punctuation do not count.
COLUMNS = {
    "depth": ("depth",),
    "grover_power": ("groverpower",),
    "shots": ("shots", "nshots", "numshots", "totalshots"),
    "hits": ("hits", "goodcounts"),
    "bitstring": ("bitstring", "bitstrings", "outcome", "measurementoutcome"),
    "count": ("count", "counts", "frequency"),
    "weight": ("weight", "weights"),
}
# How many rows of titles and notes may stand above the header.
_MAX_PREAMBLE = 40


def read_text_table(text: str, renamed: Mapping[str, str]) -> list[Readout] | None:
    """Read CSV with any delimiter; None if it is no table of results."""
    delimiter = max(DELIMITERS, key=lambda mark: len(_header(text_rows(text, mark), renamed)))
    return read_table(list(text_rows(text, delimiter)), renamed)


def read_table(rows: list[Row], renamed: Mapping[str, str]) -> list[Readout] | None:
    """Read rows of cells. ``renamed`` gives the header of each column that has another name."""
    body = iter(rows)
    columns = _header(body, renamed)
    if not columns:
        return _bare_bitstrings(rows)
    has_depth = "depth" in columns or "grover_power" in columns
    if "bitstring" not in columns and not (has_depth and {"shots", "hits"} <= set(columns)):
        missing = next(role for role in ("shots", "hits", "depth") if role not in columns)
        raise Unreadable(f"the table has no {missing} column; name it with --column {missing}=NAME")
    if "bitstring" in columns:
        # With no count column, a column of shots beside each bitstring is its count.
        counted = columns.get("count", columns.get("shots"))
        columns = {
            role: columns[role]
            for role in ("", "depth", "grover_power", "bitstring")
            if role in columns
        }
        columns |= {} if counted is None else {"count": counted}
    else:
        columns = {
            role: place for role, place in columns.items() if role not in ("count", "weight")
        }
    records = list(_records(body, columns))
    if not records:
        raise Unreadable("the table has a header and no rows")
    numbers = [
        cell for _, record in records for role, cell in record.items() if role != "bitstring"
    ]
    three_decimals = all(re.search(r"[.,]000$", cell) for cell in numbers)
    readouts: list[Readout] = []
    outcomes: dict[int | None, Counter[str]] = {}
    for line, record in records:
        try:
            bits = bitstring(record.pop("bitstring")) if "bitstring" in record else None
            row = {
                role: whole_number(cell, three_decimals=three_decimals)
                for role, cell in record.items()
            }
            depth = _depth(row)
            if bits is not None:
                outcomes.setdefault(depth, Counter())[bits] += row.get("count", 1)
            elif row["hits"] > row["shots"]:
                raise Unreadable(f"more hits ({row['hits']}) than shots ({row['shots']})")
            elif depth == 0 and row["hits"]:
                raise Unreadable("depth 0 cannot have hits; if this is k, call it grover_power")
            else:
                readouts.append(Readout(depth=depth, declared_shots=row["shots"], hits=row["hits"]))
        except Unreadable as fault:
            raise Unreadable(f"line {line}: {fault}") from None
    return readouts + [_padded(tally, depth) for depth, tally in outcomes.items()]


def read_weights(path: StrPath) -> dict[int, float]:
    """Read a window from a CSV file with the columns depth and weight."""
    try:
        return _weights(read_text(path, max_bytes=2**28))
    except Unreadable as fault:
        raise InputError(f"{path}: {fault}") from None


def _weights(text: str) -> dict[int, float]:
    delimiter = max(DELIMITERS, key=lambda mark: len(_header(text_rows(text, mark), {})))
    rows = text_rows(text, delimiter)
    columns = _header(rows, {})
    if not {"depth", "weight"} <= set(columns):
        raise Unreadable("a window's table needs the columns depth and weight")
    weights: dict[int, float] = {}
    for line, record in _records(rows, {role: columns[role] for role in ("depth", "weight")}):
        try:
            depth = whole_number(record["depth"])
            weights[depth] = weights.get(depth, 0) + float(record["weight"].replace(",", "."))
        except (Unreadable, ValueError) as fault:
            raise Unreadable(f"line {line}: {fault}") from None
    return weights


def _key(header: str) -> str:
    """Also drops a note in brackets, as in "Depth (m)"."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", header.casefold())


def _header(rows: Iterator[Row], renamed: Mapping[str, str]) -> dict[str, int]:
    """Find the header, and leave ``rows`` just after it.

    Give the place of each column, and under "" the number of cells in the header.
    """
    for role in renamed:
        if role not in COLUMNS:
            raise InputError(f"--column: unknown column {role!r}; choose from {', '.join(COLUMNS)}")
    roles = {key: role for role, keys in COLUMNS.items() if role not in renamed for key in keys}
    roles |= {_key(name): role for role, name in renamed.items()}
    for line, cells in islice(rows, _MAX_PREAMBLE):
        found = [(roles[key], place) for place, key in enumerate(map(_key, cells)) if key in roles]
        columns = dict(found)
        # A title may hold these words too, but in other company.
        titled = len(cells) > len(found) + 1 and not any(map(str.isidentifier, cells[-1:]))
        if (len(columns) > 1 or list(columns) == ["bitstring"]) and not (titled and len(found) < 3):
            if len(found) > len(columns):
                twice = Counter(role for role, _ in found).most_common(1)[0][0]
                raise Unreadable(f"line {line}: two columns give the {twice}; rename one")
            return columns | {"": len(cells)}
    return {}


def _records(
    rows: Iterable[Row], columns: Mapping[str, int]
) -> Iterator[tuple[int, dict[str, str]]]:
    for line, cells in rows:
        record = {
            role: "".join(cells[place : place + 1]) for role, place in columns.items() if role
        }
        is_header = all(cell[:1].isalpha() and not cell[-1].isdigit() for cell in record.values())
        if _key(cells[0]) in ("total", "totals", "sum") or (is_header and len(record) > 1):
            continue
        if any(cells[columns.get("", len(cells)) :]):
            raise Unreadable(f"line {line}: there are more cells than the header has")
        for role, cell in record.items():
            if not cell:
                raise Unreadable(f"line {line}: the {role} is missing")
        yield line, record


def _depth(row: Mapping[str, int]) -> int | None:
    if "grover_power" not in row:
        return row.get("depth")
    depth = 2 * row["grover_power"] + 1
    if row.get("depth", depth) != depth:
        raise Unreadable(f"depth {row['depth']} is not 2·grover_power + 1; remove one column")
    return depth


def _bare_bitstrings(rows: list[Row]) -> list[Readout] | None:
    lines = [(line, " ".join(cells).strip()) for line, cells in rows]
    if lines and not lines[0][1][:1].isdigit() and lines[0][1][:1] not in "'=":
        lines = lines[1:]
    if (
        not lines
        or lines[0][1].strip("01 .'=\"")
        or any(len(cells) > 1 and cells[1] for _, cells in rows[1:2])
    ):
        return None
    tally: Counter[str] = Counter()
    for text, count in Counter(text for _, text in lines).items():
        try:
            tally[bitstring(text)] += count
        except Unreadable as fault:
            line = next(line for line, other in lines if other == text)
            raise Unreadable(f"line {line}: {fault}") from None
    return [_padded(tally, None)]


def _padded(tally: Counter[str], depth: int | None) -> Readout:
    """A spreadsheet drops leading zeros. One that is still there shows that none were dropped."""
    width = max(map(len, tally))
    intact = any(len(bits) > 1 and bits[0] == "0" for bits in tally)
    pairs = ((bits if intact else bits.zfill(width), count) for bits, count in tally.items())
    return from_weights(pairs, depth=depth, order_known=False, pad=None if intact else "start")
