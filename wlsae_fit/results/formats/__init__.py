"""One module for each vendor's JSON, behind one table.

A reader takes the parsed document. It returns None if the document is not its own, and otherwise
each way of reading it, under the name by which ``--format`` picks that way.
"""

from collections.abc import Callable
from typing import Any

from wlsae_fit.results.formats import azure, braket, cirq, ibm, ionq, iqm, plain, pytket, qiskit
from wlsae_fit.results.readout import Readings, Ready, Unreadable

# The shapes with no mark of their vendor come last.
_READERS: tuple[Callable[[Any], Readings | None], ...] = (
    *(ibm.read, qiskit.read, braket.read, azure.read, pytket.read),
    *(ionq.read, cirq.read, iqm.read, plain.read),
)


def read_document(data: Any, level: int = 0) -> Readings | None:
    """Read one result, a list of results, or results under keys of the user's choice."""
    if isinstance(data, Ready):
        return data.readings
    if not data or not isinstance(data, list | dict):
        return None
    for reader in _READERS:
        if readings := reader(data):
            return readings
    if level > 2:
        return None
    merged: Readings | None = None
    for key, item in data.items() if isinstance(data, dict) else (("", item) for item in data):
        part = read_document(item, level + 1) if item != {} else plain.empty(merged)
        if part is None:
            return None
        part = {name: [plain.keyed(one, str(key)) for one in part[name]] for name in part}
        if merged is not None:
            part = {name: merged[name] + part[name] for name in merged if name in part}
            if not part:
                raise Unreadable("it mixes results of different formats; save them apart")
        merged = part
    return merged
