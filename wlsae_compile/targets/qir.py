"""Blocks as QIR calls, and the check and bitcode that pyqir provides."""

from dataclasses import replace
from functools import cache
from typing import Any

from wlsae_compile.blocks import Block, Blocks, CircuitKind, Gate
from wlsae_compile.targets.target import Target

_ADJOINTS = {"sdg": "s__adj", "tdg": "t__adj"}


def template_fields(
    blocks: Blocks, circuit: CircuitKind, target: Target, *, looped: bool
) -> dict[str, Any]:
    """Give the name of the template and the text of the blocks that it arranges."""
    typed = not target.bitcode and target.pointers != "opaque"
    qubit_type = "%Qubit*" if typed else "ptr"
    declarations = set()

    @cache
    def call(gate: Gate) -> str:
        name = target.cnot if gate.name == "cx" else gate.name
        function = "@__quantum__qis__" + _ADJOINTS.get(gate.name, f"{name}__body")
        # LLVM refuses a literal with no decimal point, such as Python's 1e-05.
        arguments = [] if gate.angle is None else [("double", f"{gate.angle:.16e}")]
        arguments += [(qubit_type, _address(qubit, qubit_type)) for qubit in gate.qubits]
        declarations.add(f"{function}({', '.join(kind for kind, _ in arguments)})")
        return f"  call void {function}({', '.join(map(' '.join, arguments))})\n"

    return {
        "template": "qir.ll.jinja",
        "step": "".join(map(call, blocks.step)),
        "ending": "".join(map(call, blocks.ending(circuit).gates)),
        "declarations": sorted(declarations),
        "typed": typed,
        "adaptive": looped,
        "address": _address,
    }


def _address(index: int, pointer_type: str) -> str:
    return f"inttoptr (i64 {index} to {pointer_type})" if index else "null"


def assemble(text: str, *, bitcode: bool) -> bytes:
    """Have LLVM verify a module, and give its text or its bitcode."""
    import pyqir

    module = pyqir.Module.from_ir(pyqir.Context(), text)
    if fault := module.verify():
        raise RuntimeError(f"wlsae wrote QIR that is not valid: {fault}")
    return module.bitcode if bitcode else text.encode()


def replace_cnots(blocks: Blocks) -> Blocks:
    """Write each CNOT as a CZ between two H gates: no name for CNOT suits every consumer."""
    return replace(
        blocks,
        step=_with_cz(blocks.step),
        grover=replace(blocks.grover, gates=_with_cz(blocks.grover.gates)),
        echo=replace(blocks.echo, gates=_with_cz(blocks.echo.gates)),
    )


def _with_cz(block: Block) -> Block:
    """Each H waits until its qubit is next used, so that two in a row cancel."""
    gates: list[Gate] = []
    waiting: set[int] = set()
    for gate in block:
        if gate.name in ("h", "cx"):
            waiting ^= {gate.qubits[-1]}
        if gate.name == "h":
            continue
        gates += [Gate("h", (qubit,)) for qubit in gate.qubits if qubit in waiting]
        waiting.difference_update(gate.qubits)
        if gate.name == "cx":
            waiting.add(gate.qubits[-1])
            gate = Gate("cz", gate.qubits)
        gates.append(gate)
    return (*gates, *(Gate("h", (qubit,)) for qubit in sorted(waiting)))
