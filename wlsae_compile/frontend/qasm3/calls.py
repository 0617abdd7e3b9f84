"""The operands of calls and assignments: modifiers, broadcast, arguments and indexed targets."""

from collections.abc import Iterator, Sequence
from typing import Any

from openqasm3 import ast

from wlsae_compile.frontend.limits import Refusal, check_qubits
from wlsae_compile.frontend.qasm3 import values
from wlsae_compile.frontend.qasm3.expressions import Evaluator
from wlsae_compile.frontend.qasm3.parsing import PlainCall
from wlsae_compile.frontend.qasm3.values import MEASURED, Qubits, Type, Variable


def check_count(name: str, what: str, wanted: int, given: int) -> None:
    """Refuse a call with the wrong number of something."""
    if wanted != given:
        raise Refusal(f"{name} takes {wanted} {what}{'s' * (wanted != 1)}, got {given}")


def read_modifiers(
    evaluator: Evaluator, modifiers: Sequence[ast.QuantumGateModifier]
) -> tuple[list[bool], list[float]]:
    """The value that each control must have, and the powers, the outermost first."""
    states: list[bool] = []
    exponents = []
    for modifier in modifiers:
        kind, argument = modifier.modifier.name, modifier.argument
        if kind in ("ctrl", "negctrl"):
            count = evaluator.size(argument) if argument else 1
            check_qubits(count)
            states += [kind == "ctrl"] * count
        else:
            exponents.append(evaluator.angle(argument) if argument else -1.0)
    return states, exponents


def broadcast(name: str, operands: Sequence[Qubits], controls: int) -> Iterator[tuple[int, ...]]:
    """The qubits of each application of a gate to registers."""
    sizes = set(map(len, operands)) - {1}
    if len(sizes) > 1:
        raise Refusal(f"{name} is given registers of different sizes; they must be equal")
    if len(operands) < controls:
        raise Refusal(f"{name} has {controls} controls, and only {len(operands)} qubits")
    for index in range(sizes.pop() if sizes else 1):
        qubits = tuple(operand[index % len(operand)] for operand in operands)
        if len(set(qubits)) < len(qubits):
            raise Refusal(f"{name} is given the same qubit twice")
        yield qubits


def plain_operands(evaluator: Evaluator, call: PlainCall) -> list[Qubits]:
    """The operands of a call that was read without the parser."""
    operands = []
    for name, index in call.operands:
        register = evaluator.variable(name).value
        if not isinstance(register, Qubits):
            raise Refusal(f"{name!r} is classical, where a qubit is needed")
        if index is not None and index >= len(register):
            raise Refusal(f"index {index} is out of range for a size of {len(register)}")
        operands.append(register if index is None else Qubits((register[index],)))
    return operands


def bind_arguments(
    evaluator: Evaluator, definition: ast.SubroutineDefinition, arguments: Sequence[ast.Expression]
) -> dict[str, Variable]:
    """A subroutine's own names. Arrays are passed by reference."""
    names = {}
    for formal, actual in zip(definition.arguments, arguments, strict=True):
        name = formal.name.name
        if isinstance(formal, ast.QuantumArgument):
            names[name] = Variable(evaluator.qubits(actual), None, True)
            size = evaluator.size(formal.size) if formal.size else 1
            check_count(f"{name} of {definition.name.name}", "qubit", size, len(names[name].value))
        elif isinstance(formal.type, ast.ArrayReferenceType):
            if formal.access == ast.AccessControl["mutable"] and not isinstance(
                actual, ast.Identifier
            ):
                raise Refusal(f"the mutable array {name} must be given a whole array, not a slice")
            array = row = evaluator.value(actual)
            kind = evaluator.type_of(formal.type.base_type)
            while isinstance(row, list):
                kind, row = kind._replace(shape=(*kind.shape, len(row))), row[0]
            names[name] = Variable(array, kind)
        else:
            kind = evaluator.type_of(formal.type)
            names[name] = Variable(
                evaluator.convert(evaluator.value(actual, kind.is_real), kind), kind
            )
    return names


def stored(evaluator: Evaluator, old: Any, indices: Sequence[Any], kind: Type, new: Any) -> Any:
    """A variable's value after ``new`` is assigned to its part at some indices."""
    if not indices:
        value = evaluator.convert(new, kind)
        if isinstance(old, list) and isinstance(value, list):
            # The caller of a subroutine may hold this same array.
            old[:] = value
            return old
        return value
    if old is MEASURED:
        return old
    old = kind.convert(0) if old is None else old
    where = evaluator.places(indices[0], values.length(old))
    count = () if isinstance(where, int) else (len(where),)
    part = (
        kind._replace(shape=count + kind.shape[1:])
        if kind.shape
        else Type("bit", max(count, default=1))
    )
    new = stored(evaluator, values.select(old, where), indices[1:], part, new)
    changed = values.replace_at(old, where, new)
    return changed if kind.shape else kind.convert(changed)
