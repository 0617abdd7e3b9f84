"""OpenQASM 2, by Qiskit's parser."""

import re
from bisect import bisect_right

from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import IGate
from qiskit.exceptions import QiskitError

from wlsae_compile.frontend import limits
from wlsae_compile.frontend.circuits import InstructionRefusal, record_circuit
from wlsae_compile.frontend.limits import Refusal
from wlsae_compile.frontend.recorder import Recorder
from wlsae_compile.frontend.source import Source

_INCLUDE = re.compile(r'\binclude\s*"([^"\n]*)"\s*;')
_REGISTER = re.compile(r"\b([qc])reg\s+\w+\s*\[\s*(\d+)\s*\]")
_DEFINITION = re.compile(r"\bgate\s+(\w+)[^{};]*\{([^{}]*)\}")
_STATEMENT = re.compile(r"\s*+(\w*)[^;{]*+(?:;|\{[^}]*\}?|\Z)")


def read_qasm2(source: Source) -> Recorder:
    """Read a file. A gate that it defines keeps that definition, whatever its name."""
    source = Source(source.path, _with_includes(source, 0))
    _check_size(source)
    defined = {found[1] for found in _DEFINITION.finditer(source.text)}
    defined |= set(re.findall(r"\b[qc]reg\s+(\w+)", source.text))
    # Qiskit makes a gate for each tick that u0 waits.
    wait = qasm2.CustomInstruction("u0", 1, 1, lambda _: IGate(), builtin=True)
    legacy = [wait if gate.name == "u0" else gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS]
    included = '"qelib1.inc"' in source.text
    legacy = [gate for gate in legacy if included and gate.name not in defined]

    def parse(text: str) -> QuantumCircuit:
        return qasm2.loads(
            text,
            include_path=(),
            custom_instructions=[gate for gate in legacy if gate.builtin or gate.name in text],
            custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL,
        )

    try:
        return record_circuit(parse(source.text))
    except InstructionRefusal as refusal:
        # Qiskit keeps no line numbers, so find the shortest start of the file with this fault.
        statements = [found for found in _STATEMENT.finditer(source.text) if found[1]]
        place = bisect_right(
            statements, refusal.index, key=lambda found: len(parse(source.text[: found.end()]))
        )
        raise source.error(source.line_at(statements[place].start(1)), refusal) from None
    except QiskitError as error:
        found = re.match(r"<input>:(\d+),\d+: (.*)", error.message, re.DOTALL)
        line, cause = (int(found[1]), found[2]) if found else (None, error.message)
        remedy = "declare it first" if "not defined" in cause else "correct the OpenQASM 2 there"
        if "not defined" in cause and not included:
            remedy += ', or add include "qelib1.inc";'
        raise source.error(line, f"{cause}; {remedy}") from None
    except (ArithmeticError, ValueError, RecursionError) as error:
        raise source.error(None, f"an angle cannot be worked out: {error}") from None


def _with_includes(source: Source, level: int) -> str:
    """Put each included file on the line of its statement, so that no line number moves."""

    def contents(found: re.Match[str]) -> str:
        if found[1] == "qelib1.inc":
            return found[0] if level == 0 else ""
        try:
            limits.check_nesting(level, "includes")
            text = _with_includes(source.include(found[1]), level + 1)
            limits.check_gates(text.count(";"))
        except Refusal as refusal:
            raise source.error(source.line_at(found.start()), refusal) from None
        return re.sub(r"^\s*OPENQASM[^;]*;", "", text).replace("\n", " ") + "\n" * found[0].count(
            "\n"
        )

    return _INCLUDE.sub(contents, source.text)


def _check_size(source: Source) -> None:
    """Count qubits and unrolled gates before anything is built."""
    sizes: dict[str, int] = {}
    qubits = gates = 0
    if huge := re.search(r"(\[|==)\s*\d{18}", source.text):
        raise source.error(source.line_at(huge.start()), "this integer is far too large")
    for found in _STATEMENT.finditer(source.text):
        try:
            if found[1] in ("qreg", "creg") and (register := _REGISTER.search(found[0])):
                size = int(register[2][:20])
                qubits += size * (register[1] == "q")
                limits.check_qubits(qubits)
                if size > limits.MAX_ARRAY_ELEMENTS:
                    raise Refusal(f"a register is limited to {limits.MAX_ARRAY_ELEMENTS:,} bits")
            elif found[1] == "gate" and (gate := _DEFINITION.search(found[0])):
                calls = filter(None, _STATEMENT.findall(gate[2]))
                sizes[gate[1]] = max(1, sum(sizes.get(name, 1) for name in calls))
            else:
                gates += sizes.get(found[1], 1)
                limits.check_gates(gates)
        except Refusal as refusal:
            raise source.error(source.line_at(found.start(1)), refusal) from None
