"""IQM's measurements and counts, with keys of the form register_size_registerIndex_bitIndex."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from wlsae_fit.results.readout import Readings, Unreadable, bits_of, from_array, from_weights

_KEY = re.compile(r".+_\d+_(\d+)_(\d+)")


def read(data: Any) -> Readings | None:
    """Read one circuit's result."""
    match data:
        case {"measurement_keys": keys, "counts": counts}:
            readout = from_weights((bits_of(bits), count) for bits, count in counts.items())
            if not all(map(_KEY.fullmatch, keys)):
                return {"iqm": [readout]}
            if readout.width != len(keys):
                raise Unreadable(f"it has {len(keys)} keys, and outcomes of {readout.width} bits")
            order = _order(keys)
            return {"iqm": [readout.mapped(lambda bits: "".join(bits[i] for i in order))]}
        case {**keyed} if all(_KEY.fullmatch(str(key)) for key in keyed):
            columns = [np.array(rows, dtype=np.int8) for rows in keyed.values()]
            return {"iqm": [from_array(np.hstack([columns[i] for i in _order(list(data))]))]}
    return None


def _order(keys: Sequence[str]) -> list[int]:
    places = [[int(part) for part in key.split("_")[-2:]] for key in keys]
    return sorted(range(len(keys)), key=places.__getitem__)
