"""``wlsae-fit inspect``."""

from argparse import ArgumentParser, Namespace

from wlsae_fit.cli import options
from wlsae_fit.cli.framework import add_json_option, print_json, print_rows, warn

HELP = "show what is read from a result file, with the first classical bit first"
EXAMPLE = "wlsae-fit inspect counts.json --format qiskit"


def add_arguments(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("file", metavar="FILE", help="a file, a folder, an archive, or -")
    options.add_reading(parser)
    parser.add_argument("--bits", type=options.count, metavar="N", help="the width of an outcome")
    add_json_option(parser)


def run(args: Namespace) -> None:
    """Run the command."""
    from wlsae_fit.results.reader import read_results

    found = read_results(args.file, bits=args.bits, **options.reading(args))
    warn(found.warnings)
    if args.json:
        print_json(found.to_dict())
        return
    rows = [("format", found.format)]
    for number, one in enumerate(found.circuits, 1):
        common = sorted(one.counts.items(), key=lambda item: (-item[1], item[0]))
        outcomes = [f"{bits}: {count}" for bits, count in common[:8]] + ["..."] * (len(common) > 8)
        detail = ", ".join(outcomes) if one.hits is None else f"{one.hits:,} hits"
        text = f"{one.shots:,} shots; {detail}" + f"; {one.lost} lost" * bool(one.lost)
        label = f"circuit {number}" if one.depth is None else f"depth {one.depth}"
        rows.append((label, f"failed: {one.failure}" if one.failure else text))
    print_rows(rows)
