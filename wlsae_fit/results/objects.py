"""The SDKs' result objects, known by their attributes, so that no SDK is imported."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from wlsae_fit.results.formats import braket, cirq, ibm, read_document
from wlsae_fit.results.qir_log import read_log
from wlsae_fit.results.readout import TUPLE, Readings, Readout, Ready


def read_object(result: Any) -> Readings | None:
    """Read a result that is in memory."""
    return read_document(_plain(result))


def _plain(value: Any, level: int = 0) -> Any:
    """Turn an object into what a file would hold, or straight into its readings."""
    if isinstance(value, str | int | float) or value is None:
        return value
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    package = type(value).__module__.partition(".")[0]
    if readouts := _readouts(value, package):
        return Ready({package: readouts} if package != "qirrunner" else {"qir": readouts})
    if isinstance(value, Mapping) or package == "cudaq":
        plain = {_key(key): _plain(item) for key, item in value.items()}
        readings = read_document(plain) if package in ("qiskit", "cudaq") else None
        return Ready({package: readings[package]}) if readings and package in readings else plain
    if hasattr(value, "to_dict"):
        return _plain(value.to_dict())
    if type(value) is tuple and level:
        return [TUPLE, *(_plain(item, 1) for item in value)]
    if hasattr(value, "__iter__") or hasattr(value, "__getitem__"):
        return [_plain(item, 1) for item in value]
    return str(value)


def _key(key: Any) -> str:
    return str(tuple(_plain(key)) if isinstance(key, tuple) else _plain(key))


def _readouts(value: Any, package: str) -> list[Readout] | None:
    if hasattr(value, "join_data"):
        registers = [(array.array, array.num_bits) for array in value.data.values()]
        return [ibm.from_bit_arrays(registers, str(value.metadata.get("circuit_metadata")))]
    if type(value).__name__ == "DataBin":
        return [ibm.from_bit_arrays([(a.array, a.num_bits) for a in value.values()], "")]
    if hasattr(value, "num_bits") and hasattr(value, "array"):
        return [ibm.from_bit_arrays([(value.array, value.num_bits)], "")]
    if package == "braket" and hasattr(value, "measured_qubits"):
        action = getattr(getattr(value, "additional_metadata", None), "action", None)
        source = getattr(action, "source", getattr(value, "program", None))
        data = {
            "measurements": value.measurements.tolist(),
            "measuredQubits": value.measured_qubits,
        }
        return [braket.measured(data, source, getattr(action or value, "inputs", None), None)]
    if package == "braket" and hasattr(value, "failureMetadata"):
        return [Readout(failure=str(value.failureMetadata.failureReason))]
    if hasattr(value, "records") and hasattr(value, "params"):
        return [cirq.from_records(value.records)]
    if hasattr(value, "get_output"):
        return read_log(io.StringIO(value.get_output()), None)
    return None
