"""Which quantifier each name belongs to."""

from __future__ import annotations

from prover.formats.source import Source
from prover.formats.text.spellings import HOW_TO_QUANTIFY, NATURAL
from prover.formats.text.syntax import BoundName, Node, Syntax, comparison


def bind_variables(program: Syntax, source: Source) -> None:
    """Make each bound name the very word of its quantifier's variable."""
    for item in [item for items in program.statements for item in items]:
        scope: dict[str, list[BoundName]] = {}
        used: set[str] = set()
        free: list[Node] = []
        pending: list[tuple[Node, bool]] = [(item.formula, False)]
        while pending:
            node, is_leaving = pending.pop()
            if is_leaving:
                _close(node, scope, used, source)
            elif node.operator in ("forall", "exists"):
                for variable in node.operands[:-1]:
                    assert isinstance(variable.word, BoundName)
                    scope.setdefault(variable.word.name, []).append(variable.word)
                pending += [(node, True), (node.operands[-1], False)]
            else:
                if node.operator == "name" and scope.get(node.word):
                    node.word = scope[node.word][-1]
                    used.add(node.word)
                elif node.operator == "apply" and scope.get(node.word):
                    raise source.error(f"'{node.word}' is a bound variable here, and takes no arguments", node.start)
                elif node.operator == "name" and node.word in scope:
                    free.append(node)
                pending += [(operand, False) for operand in reversed(node.operands)]
        declared = {str(declaration.name) for declaration in program.declarations} if free else set()
        for node in [node for node in free if node.word not in declared]:
            cause = f"'{node.word}' stands beyond the reach of its quantifier"
            raise source.error(f"{cause}: put the whole body in parentheses, or use another name", node.start)


def _close(quantifier: Node, scope: dict[str, list[BoundName]], used: set[str], source: Source) -> None:
    """End the reach of its variables, and put the bound of each natural one into the body."""
    *variables, body = quantifier.operands
    for variable in variables:
        word = variable.word
        assert isinstance(word, BoundName)
        scope[word.name].pop()
        if word not in used:
            raise source.error(f"the body never uses the variable '{word}' ({HOW_TO_QUANTIFY})", quantifier.start)
        if word.sort == NATURAL:
            word.sort, place = "Int", (variable.start, variable.start, variable.start)
            bound = comparison(variable, [Node("name", *place, [], word), Node("number", *place, [], "0")], [">="])
            group = Node("group", body.start, body.end, quantifier.start, [body])
            body = Node(
                "=>" if quantifier.operator == "forall" else "and", body.start, body.end, body.at, [bound, group]
            )
    quantifier.operands[-1] = body
