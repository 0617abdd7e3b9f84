"""A floor under the gates that a statement gives, so that a huge program is refused at once."""

from collections.abc import Sequence
from typing import Any

from openqasm3 import ast

from wlsae_compile.frontend.limits import MAX_GATES, Refusal
from wlsae_compile.frontend.qasm3.expressions import Evaluator

_JUMPS = (ast.BreakStatement, ast.ContinueStatement, ast.ReturnStatement, ast.EndStatement)


class Sizes:
    """Counts only what is sure to run: nothing under a condition or after a possible jump."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.of_name: dict[str, int] = {}
        self.called: set[str] = set()

    def of_block(self, block: Sequence[Any]) -> int:
        """The gates of a body. A call counts as at least one."""
        if any(map(may_jump, block)):
            return 0
        return min(sum(map(self._of_statement, block)), 2 * MAX_GATES)

    def _of_statement(self, node: Any) -> int:
        if isinstance(node, ast.ExpressionStatement):
            node = node.expression
        if isinstance(node, ast.QuantumGate | ast.FunctionCall):
            self.called.add(node.name.name)
            return max(1, self.of_name.get(node.name.name, 1))
        if isinstance(node, ast.ForInLoop):
            span = node.set_declaration
            if isinstance(span, ast.RangeDefinition) and self._is_constant(span):
                try:
                    turns = self._evaluator.span(span)[: 2 * MAX_GATES]
                except (Refusal, ArithmeticError):
                    return 0
                return len(turns) * self.of_block(node.block)
        return 0

    def _is_constant(self, node: Any) -> bool:
        match node:
            case ast.RangeDefinition():
                return all(map(self._is_constant, (node.start, node.step, node.end)))
            case ast.BinaryExpression():
                return self._is_constant(node.lhs) and self._is_constant(node.rhs)
            case ast.UnaryExpression():
                return self._is_constant(node.expression)
            case ast.Identifier():
                variable = self._evaluator.scope.get(node.name)
                return bool(variable and variable.constant and isinstance(variable.value, int))
        return node is None or isinstance(node, ast.IntegerLiteral)


def may_jump(node: Any) -> bool:
    """Whether a statement may leave its block early."""
    if isinstance(node, (*_JUMPS, ast.SwitchStatement)):
        return True
    parts = ("block", "if_block", "else_block", "statements", "body")
    return any(may_jump(child) for part in parts for child in getattr(node, part, ()))
