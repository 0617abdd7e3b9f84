"""``wlsae-compile inspect``."""

from argparse import ArgumentParser, Namespace

from wlsae_compile.cli import options
from wlsae_fit.cli.framework import add_json_option, print_json, print_rows, warn
from wlsae_fit.summaries import gate_list

HELP = "show a circuit's qubits and gates, and its exact amplitude if it is small"
EXAMPLE = "wlsae-compile inspect prep.qasm --good 'q[2]=1'"


def add_arguments(parser: ArgumentParser) -> None:
    """Add the options."""
    options.add_problem(parser)
    add_json_option(parser)


def run(args: Namespace) -> None:
    """Run the command."""
    from wlsae_compile.inspection import inspect_problem

    found = inspect_problem(args.circuit, **options.problem(args))
    warn(found.warnings)
    if args.json:
        print_json(found.to_dict())
        return
    registers = ", ".join(f"{name}[{size}]" for name, size in found.registers.items())
    rows = [
        ("circuit", found.name),
        ("qubits", f"{found.qubits}: {registers}"),
        ("gates", gate_list(found.gates)),
        ("projector", found.projector),
        (
            "amplitude",
            "too large to simulate" if found.amplitude is None else f"{found.amplitude:.9g}",
        ),
    ]
    extras = (("angle", found.theta), ("expectation", found.expectation))
    print_rows(rows + [(label, f"{value:.9g}") for label, value in extras if value is not None])
