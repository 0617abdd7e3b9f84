"""Groups of options that several commands share."""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from wlsae_fit.errors import InputError
from wlsae_fit.results.options import BIT_ORDERS, FORMATS

GOALS = ("epsilon", "amplitude_error", "relative_error", "queries")
_PLANNING = (
    *GOALS, "min_amplitude", "confidence", "window", "seed", "beta", "grover_only",
    "worst_case",
    "max_depth", "max_logical_depth", "max_circuits", "hardware",
)  # fmt: skip


class Once(Action):
    """For an option that is like others which may be repeated, and may not be."""

    def __call__(
        self, parser: ArgumentParser, namespace: Namespace, values: Any, option_string: Any = None
    ) -> None:
        if getattr(namespace, self.dest) is not None:
            parser.error(f"{self.option_strings[0]} may be given only once")
        setattr(namespace, self.dest, values)


def job_and_files(args: Namespace) -> tuple[str | None, list[str]]:
    """A job's folder may stand among the files, with no ``--job`` before it."""
    jobs = [name for name in args.files if Path(name, "manifest.json").is_file()]
    if args.job is None and len(jobs) == 1:
        return jobs[0], [name for name in args.files if name != jobs[0]]
    return args.job, args.files


def count(text: str) -> int:
    """A whole number, which may be written as 1e6."""
    try:
        return int(text)
    except ValueError:
        if not float(text).is_integer():
            raise
        return int(float(text))


def numbers(text: str) -> list[float]:
    """Numbers with commas between."""
    return [float(part) for part in text.split(",")]


def _names(text: str) -> list[str]:
    return [text] if Path(text).is_file() else [part.strip() for part in text.split(",")]


def pairs(items: Iterable[str] | None, option: str) -> dict[str, str]:
    """Read arguments of the form NAME=VALUE."""
    found: dict[str, str] = {}
    for item in items or ():
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value or name in found:
            raise InputError(f"{option} takes NAME=VALUE, each name once; got {item!r}")
        found[name] = value
    return found


def add_planning(parser: ArgumentParser, *, sweep: bool = False) -> None:
    """Add the goal and the limits. With ``sweep``, ε and the hardware may be lists."""
    epsilon: dict[str, Any] = (
        {"type": numbers, "action": "extend"} if sweep else {"type": float, "action": Once}
    )
    hardware: dict[str, Any] = {"type": _names, "action": "extend"} if sweep else {"action": Once}
    listed = "; several, with commas between" * sweep
    add = parser.add_argument_group("goal (give one of the first four)").add_argument
    add(
        "--epsilon",
        metavar="E",
        help=f"error in the angle, where a = sin²(angle){listed}",
        **epsilon,
    )
    add("--amplitude-error", type=float, metavar="E", help="error in the amplitude a")
    add("--relative-error", type=float, metavar="R", help="error as a share of a")
    add("--queries", type=count, metavar="Q", help="calls of U or its inverse to spend")
    add("--min-amplitude", type=float, metavar="A", help="the least a, for --relative-error")
    add("--confidence", type=float, default=0.95, metavar="P", help="chance of success (0.95)")
    add(
        "--window",
        default="tuned",
        metavar="NAME|FILE",
        help="tuned, gaussian, kaiser, uniform, linear, cubic, or a table of depth,weight (tuned)",
    )
    add("--seed", type=count, metavar="S", help="for a window that is drawn at random (0)")
    add("--worst-case", action="store_true", help="with noise, meet it near a = 0, 0.5 and 1 too")
    add = parser.add_argument_group("limits").add_argument
    add("--max-depth", type=count, metavar="M", help="calls of U or its inverse in one shot")
    add("--max-logical-depth", type=count, metavar="D", help="gate layers in one shot")
    add("--max-circuits", type=count, metavar="C", help="distinct programs")
    add("--hardware", metavar="NAME|FILE", help=f"see `wlsae-compile hardware`{listed}", **hardware)
    add("--beta", type=float, metavar="B", help="the paper's trade-off: M = epsilon^(B - 1)")
    add("--grover-only", action="store_true", help="use no echo circuits")


def planning(args: Namespace) -> dict[str, Any]:
    """The matching arguments of `plan`."""
    from wlsae_fit.planning.planner import WINDOWS

    settings = {name: getattr(args, name) for name in _PLANNING}
    if args.window.lower() not in WINDOWS and Path(args.window).is_file():
        from wlsae_fit.results.tables import read_weights

        settings["window"] = read_weights(args.window)
    return settings


def add_reading(parser: ArgumentParser) -> None:
    """Add what may be said of result files."""
    add = parser.add_argument_group(
        "reading results (a message says when one is needed)"
    ).add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=f"the vendor: {', '.join(FORMATS)}")
    add("--bit-order", choices=BIT_ORDERS, help="where c[0] is written; Qiskit writes it last")
    add(
        "--shots", type=count, metavar="N", help="shots a circuit: for probabilities or joined logs"
    )
    add("--column", action="append", metavar="ROLE=HEADER", help="such as hits=one_counts")
    add("--registers", type=_names, metavar="A,B", help="the order in which they were declared")


def reading(args: Namespace) -> dict[str, Any]:
    """The arguments of `ReadOptions`."""
    settings = {name: getattr(args, name) for name in ("format", "bit_order", "shots", "registers")}
    return settings | {"columns": pairs(args.column, "--column")}


def add_rescaling(parser: ArgumentParser) -> None:
    """Add ``--scale`` and ``--offset``."""
    parser.add_argument(
        "--scale", type=float, metavar="X", help="also give X·a + Y, such as a price"
    )
    parser.add_argument("--offset", type=float, metavar="Y", help="see --scale")


def add_reports(parser: ArgumentParser) -> None:
    """Add ``--report`` and ``--figure``."""
    parser.add_argument("--report", metavar="FILE.html", help="save a self-contained page")
    parser.add_argument("--figure", metavar="FILE", help="save its figures as .png, .svg or .pdf")


def check_outputs(args: Namespace, inputs: Iterable[str | None], *others: str | None) -> None:
    """Refuse, before any work is done, a file name that is mistyped or would destroy an input."""
    for name, endings in (("report", (".html", ".htm")), ("figure", (".png", ".svg", ".pdf"))):
        if (path := getattr(args, name)) and not path.lower().endswith(endings):
            raise InputError(f"--{name} needs a name that ends in {' or '.join(endings)}")
    read = {Path(path).resolve() for path in inputs if path}
    for path in (args.report, args.figure, *others):
        if path and Path(path).resolve() in read:
            raise InputError(f"{path}: is an input, and would be overwritten; choose another name")
