"""pytket's ``BackendResult.to_dict()``, which Quantinuum's Nexus returns too."""

from typing import Any

import numpy as np

from wlsae_fit.results.readout import Readings, Unreadable, from_array, from_weights


def read(data: Any) -> Readings | None:
    """Read shots or counts. Column j is ``bits[j]``, and those need not be in order."""
    if not isinstance(data, dict) or "bits" not in data or not {"shots", "counts"} & set(data):
        return None
    names = list(dict.fromkeys(name for name, _ in data["bits"]))
    keys = [(names.index(name), index) for name, index in data["bits"]]
    columns = sorted(range(len(keys)), key=keys.__getitem__)

    def unpack(outcomes: dict[str, Any]) -> np.ndarray:
        if outcomes["width"] != len(columns):
            raise Unreadable(f"it names {len(columns)} bits, and a shot has {outcomes['width']}")
        return np.unpackbits(np.array(outcomes["array"], np.uint8), axis=1)[:, columns]

    if data.get("shots"):
        return {"pytket": [from_array(unpack(data["shots"]))]}
    pairs = (("".join(map(str, unpack(e["outcome"])[0])), e["count"]) for e in data["counts"])
    return {"pytket": [from_weights(pairs, probabilities=False)]}
