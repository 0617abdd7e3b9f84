"""IBM Quantum: the Sampler's encoded result, the executor's result and the REST response."""

import base64
import io
import math
import zlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from wlsae_fit.results.readout import (
    Readings,
    Readout,
    Unreadable,
    from_array,
    from_integers,
    from_packed,
)

_MAX_ARRAY_BYTES = 2**28


def read(data: Any) -> Readings | None:
    """Read any of the three."""
    match data:
        case {"__type__": "PrimitiveResult", "__value__": {"pub_results": pubs}}:
            return {"ibm": [_pub(pub["__value__"]) for pub in pubs]}
        case {"__type__": "SamplerPubResult" | "PubResult", "__value__": pub}:
            return {"ibm": [_pub(pub)]}
        case {"__type__": "BitArray", "__value__": {"array": array, "num_bits": width}}:
            return {"ibm": [from_bit_arrays([(_npy(array["__value__"]), width)], "")]}
        case {"schema_version": _, "data": [{"results": _}, *_] as items}:
            passed = (data.get("passthrough_data") or {}).get("post_processor") or {}
            labels = passed.get("circuits_metadata") or [""] * len(items)
            zipped = not data["schema_version"].startswith(("v0", "v1"))
            pairs = zip(items, labels, strict=True)
            return {
                "ibm": [_executed(item["results"], zipped, str(label)) for item, label in pairs]
            }
        case {"results": [{"data": {**registers}}, *_] as results} if any(
            isinstance(register, dict) and "samples" in register for register in registers.values()
        ):
            return {"ibm": [_samples(result) for result in results]}
    return None


def from_bit_arrays(registers: Sequence[tuple[np.ndarray, int]], label: str) -> Readout:
    """Join the packed arrays and widths of a circuit's registers, the first declared first."""
    if any(array.ndim > 2 and math.prod(array.shape[:-2]) > 1 for array, _ in registers):
        raise Unreadable("it holds a sweep over parameters; save each circuit's result apart")
    flat = [(array.reshape(-1, array.shape[-1]), width) for array, width in registers]
    if len(flat) == 1:
        return from_packed(*flat[0], label=label)
    bits = [np.unpackbits(array, axis=1)[:, ::-1][:, :width] for array, width in flat]
    return from_array(np.hstack(bits), label=label)


def _pub(pub: dict[str, Any]) -> Readout:
    bin_ = pub["data"]["__value__"]
    fields = [bin_["fields"][name] for name in bin_["field_names"]]
    if any(field.get("__type__") != "BitArray" for field in fields):
        raise Unreadable("it holds no bitstrings; run the programs with the Sampler")
    values = [field["__value__"] for field in fields]
    registers = [(_npy(value["array"]["__value__"]), value["num_bits"]) for value in values]
    return from_bit_arrays(registers, str((pub.get("metadata") or {}).get("circuit_metadata")))


def _npy(text: str) -> np.ndarray:
    """Read an array of bytes. Its header is not trusted with the size, nor with the type."""
    content = _inflate(base64.b64decode(text, validate=True))
    stream = io.BytesIO(content)
    formats = np.lib.format
    first = formats.read_magic(stream) == (1, 0)
    header = formats.read_array_header_1_0 if first else formats.read_array_header_2_0
    shape, fortran, dtype = header(stream)
    if dtype != np.uint8:
        raise Unreadable(f"its array holds {dtype}, and not packed bits")
    array = np.frombuffer(content, np.uint8, offset=stream.tell())
    return array.reshape(shape, order="F" if fortran else "C")


def _inflate(data: bytes) -> bytes:
    stream = zlib.decompressobj()
    content = stream.decompress(data, _MAX_ARRAY_BYTES)
    if stream.unconsumed_tail:
        raise Unreadable(f"an array inflates past the limit of {_MAX_ARRAY_BYTES >> 20} MiB")
    if not stream.eof:
        raise Unreadable("a compressed array is truncated")
    return content


def _executed(results: dict[str, Any], zipped: bool, label: str) -> Readout:
    def bits(tensor: dict[str, Any]) -> np.ndarray:
        if tensor["dtype"] != "bool":
            raise Unreadable(f"it holds {tensor['dtype']} values, and not classified bits")
        content = base64.b64decode(tensor["data"], validate=True)
        packed = np.frombuffer(_inflate(content) if zipped else content, np.uint8)
        size = math.prod(tensor["shape"])
        if len(packed) != -(-size // 8):
            raise Unreadable(f"an array's data do not fit its shape, {tensor['shape']}")
        return np.unpackbits(packed, count=size, bitorder="little").reshape(tensor["shape"])

    registers = []
    for name, tensor in results.items():
        if "." not in name and name != "pauli_signs":
            measured = bits(tensor)
            # Twirling flips bits at random before readout, and records which.
            if flips := results.get(f"measurement_flips.{name}"):
                measured ^= bits(flips)
            registers.append(measured.reshape(-1, measured.shape[-1]))
    return from_array(np.hstack(registers), label=label)


def _samples(result: dict[str, Any]) -> Readout:
    registers = list(result["data"].values())
    widths = [int(register["num_bits"]) for register in registers]
    if not all(0 < width <= 4096 for width in widths):
        raise Unreadable(f"num_bits is {widths}")
    tally = Counter(zip(*(register["samples"] for register in registers), strict=True))
    pairs = [
        (sum(int(text, 16) << sum(widths[:place]) for place, text in enumerate(shot)), count)
        for shot, count in tally.items()
    ]
    label = str((result.get("metadata") or {}).get("circuit_metadata"))
    return from_integers(pairs, sum(widths), label=label)
