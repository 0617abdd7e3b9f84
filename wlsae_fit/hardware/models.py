"""Hardware files: the table of kinds, the presets, reading and writing."""

import datetime
import json
import os
import tomllib
from pathlib import Path

from wlsae_fit.errors import InputError
from wlsae_fit.files import StrPath, read_text
from wlsae_fit.hardware.device import Device
from wlsae_fit.hardware.logical import LogicalMachine
from wlsae_fit.hardware.machine import Machine
from wlsae_fit.hardware.surface_code import SurfaceCode
from wlsae_fit.records import check_version, validate_record

KINDS: dict[str, type[Machine]] = {
    "device": Device,
    "logical": LogicalMachine,
    "surface-code": SurfaceCode,
}
_PRESETS = Path(__file__).parent / "presets"
_MAX_BYTES = 4 * 2**20


def preset_names() -> list[str]:
    """The names of the models that come with wlsae."""
    return sorted(path.stem for path in _PRESETS.glob("*.toml"))


def load_hardware(hardware: Machine | StrPath) -> Machine:
    """Load a preset by its name, or a TOML file. A model is returned as it is."""
    if isinstance(hardware, Machine):
        return hardware
    name, path = os.fspath(hardware), Path(hardware)
    if not path.is_file():
        preset = name.lower().replace("_", "-").removeprefix("qubit-")
        if preset not in preset_names():
            raise InputError(
                f"{name}: no such hardware file or preset; the presets are "
                + ", ".join(preset_names())
            )
        path = _PRESETS / f"{preset}.toml"
    try:
        data = tomllib.loads(read_text(path, max_bytes=_MAX_BYTES))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name}: not valid TOML: {error}") from None
    check_version(data, Machine, source=name)
    if not isinstance(data.get("kind"), str) or data["kind"] not in KINDS:
        raise InputError(f"{name}: kind must be one of {', '.join(KINDS)}")
    return validate_record(KINDS[data["kind"]], {"name": path.stem} | data, source=name)


def hardware_toml(machine: Machine) -> str:
    """Write a model as the text of a hardware file."""
    lines = []
    for key, value in machine.model_dump(exclude_none=True).items():
        if isinstance(value, datetime.date):
            lines.append(f"{key} = {value}\n")
        elif value not in ("", ()):
            # These values are written alike in JSON and in TOML.
            lines.append(f"{key} = {json.dumps(value, ensure_ascii=False)}\n")
    return "".join(lines)
