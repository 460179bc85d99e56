"""Quantifiers: the head of one, such as `forall int x, y:` or `∃x`, and the names that it binds.

A head that ends in a colon, a full stop, a comma or `such that` reaches as far to the right as it can. One that ends in
its variables binds as tightly as `not`, as in logic books.
"""

from __future__ import annotations

import re
from collections.abc import Container

from prover.formats.source import Source
from prover.formats.text.spellings import HOW_TO_QUANTIFY, NATURAL, NUMBER_SETS, SPELLINGS
from prover.formats.text.syntax import BoundName, Node, Syntax, comparison

GAP = r"[ \t\xa0]*"
WORD = re.compile(rf"{GAP}([^\W\d][\w'′’]*)")
COMMA = re.compile(rf"{GAP},")
MEMBER = re.compile(rf"{GAP}(?:∈|in\b|:)")
NAMES_TO_MARK = re.compile(rf"(?:[ \t]+[^\W\d]\w*)+{GAP}[:.∈]")
MARK = re.compile(rf"(?i){GAP}(?:[:.,•](?![0-9])|such[ \t]+that\b|s\.t\.)")
RELATION = re.compile(rf"{GAP}(?:[<>≤≥=≠∈]|!=|in\b)")


class QuantifierHead:
    """Reads what follows the keyword. Each variable has a sort or "", and `end` is where the body begins."""

    def __init__(self, source: Source, position: int, sorts: Container[str]) -> None:
        self.source, self.text, self.end, self.sorts = source, source.text, position, sorts
        self.variables: dict[str, str] = {}
        self.add_group()
        while (comma := COMMA.match(self.text, self.end)) and self.goes_on(comma.end()):
            self.end = comma.end()
            self.add_group()
        mark = MARK.match(self.text, self.end)
        if not mark and RELATION.match(self.text, self.end):
            cause = "a condition on a variable goes into the body: 'forall x: x > 0 -> ...', 'exists x: x > 0 and ...'"
            raise source.error(cause, self.end)
        self.is_wide, self.end = bool(mark), mark.end() if mark else self.end

    def word_at(self, position: int) -> tuple[str, int]:
        import unicodedata

        match = WORD.match(self.text, position)
        if match is None:
            return "", position
        return unicodedata.normalize("NFKC", match[1]).replace("′", "'").replace("’", "'"), match.end()

    def sort_named(self, word: str, is_set: bool) -> str:
        if word in self.sorts:
            return word
        if word.lower() in ("nat", "natural", "naturals") or (is_set and word in NUMBER_SETS):
            return NUMBER_SETS.get(word, NATURAL)
        kind, meaning = SPELLINGS.get(word.lower(), ("", ""))
        return meaning if kind == "SORT" else ""

    def add_group(self) -> None:
        """`x`, `int x`, `x y` before a mark, or `x in int`. A sort serves the names beside it that have none."""
        word, end = self.word_at(self.end)
        sort = self.sort_named(word, False)
        if sort:
            self.end = end
        elif self.variables and self.leading:
            sort = self.leading
        self.leading: str = sort
        self.add_name(sort)
        while NAMES_TO_MARK.match(self.text, self.end) and self.is_new_name(self.word_at(self.end)[0]):
            self.add_name(sort)
        if not sort and (member := MEMBER.match(self.text, self.end)):
            word, end = self.word_at(member.end())
            is_set = member.group()[-1] != ":"
            if sort := self.sort_named(word, is_set or bool(MARK.match(self.text, end))):
                self.variables = {name: own or sort for name, own in self.variables.items()}
                self.end = end

    def add_name(self, sort: str) -> None:
        name, end = self.word_at(self.end)
        if not self.is_new_name(name):
            raise self.source.error(f"expected the name of a new variable ({HOW_TO_QUANTIFY})", end - len(name))
        self.variables[name], self.end = sort, end

    def is_new_name(self, word: str) -> bool:
        is_keyword = word.lower() in SPELLINGS or word.lower() in (
            "in",
            "such",
            "s",
            "forall",
            "exists",
            "for",
            "there",
        )
        is_keyword &= word != "s" or self.text.startswith(".t.", self.word_at(self.end)[1])
        return bool(word) and not is_keyword and word not in self.variables and word not in self.sorts

    def goes_on(self, position: int) -> bool:
        """Whether a further variable follows a comma, and not the body, as in `∀x, P(x)`."""
        word, end = self.word_at(position)
        is_call = self.text.startswith("(", end) and self.text[position].isspace()
        is_side = RELATION.match(self.text, end) and not MEMBER.match(self.text, end)
        return bool(self.sort_named(word, False)) or (self.is_new_name(word) and not is_call and not is_side)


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
