"""Undeclared names that may be meant as something else: a product, another name, a unit, a constant.

A declaration says that the name is meant, so a declared name draws no warning.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, pairwise

from prover.formats.source import Source
from prover.formats.text.doubts.grouping import Doubt
from prover.formats.text.sorts import OBJECT, InferredSymbol
from prover.formats.text.spellings import is_formula_name
from prover.formats.text.statements import is_constant
from prover.formats.text.syntax import BoundName, Node

LONGEST_PRODUCT = 24
# Cyrillic and Greek letters that look like Latin ones, and the bars that books put over a negated proposition.
LOOK_ALIKES = str.maketrans(
    "аеорсухАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧāēīōūȳ", "aeopcyxABEKMHOPCTXoABEZHIKMNOPTYXaeiouy", "\u0304\u0305"
)
MEANINGFUL_FUNCTIONS = """sum count sign sgn square sqr power even odd prime divides int trunc rem add plus sub minus
    mul times neg succ eq ne neq lt le leq gt ge geq equal equals nand nor xnor atmost atleast exactly at_most at_least
    atmostone exactlyone at_most_one exactly_one oneof one_of all any assert assume check require ensure"""
INDEX_MARKS = str.maketrans("_[,]", "    ")
ONE_LETTER_UNITS = "kKMmshg"
DECLARE_IT = "declare it if that is meant"


def doubt_names(nodes: list[Node], symbols: dict[str, InferredSymbol], source: Source) -> Iterator[Doubt]:
    names = _Names(nodes, symbols, source.text)
    if names.guessed:
        yield from names.twins()
        yield from names.factors()
        yield from names.hyphens()
        yield from names.idle_definitions()
        yield from names.colours()
        yield from names.generalities()
    for name in names.guessed:
        if wording := names.product(name) or names.family(name) or names.well_known(name):
            yield symbols[name].offset, wording


def _runs(name: str) -> tuple[str, ...]:
    """The letters and the numbers of a name, without what only parts them."""
    if name.isalpha() or name[0] == "_" or name[-1] == "_":
        return (name,)
    spaced = name.translate(INDEX_MARKS)
    return tuple("".join(run) for part in spaced.split() for _, run in groupby(part, str.isdigit))


class _Names:
    def __init__(self, nodes: list[Node], symbols: dict[str, InferredSymbol], text: str) -> None:
        self.nodes, self.symbols, self.text = nodes, symbols, text
        self.guessed = {
            name: symbol for name, symbol in symbols.items() if not symbol.declared and not isinstance(name, BoundName)
        }
        self.uses: dict[str, list[Node]] = {name: [] for name in symbols}
        for node in nodes:
            if node.operator in ("name", "apply"):
                self.uses[node.word].append(node)
        self.runs = {name: _runs(name) for name in symbols}
        self.spelled = set(self.runs.values())
        self.numbers = {name for name, symbol in symbols.items() if symbol.sorts in (["Int"], ["Real"])}
        self.propositions = {name for name, symbol in symbols.items() if symbol.sorts == ["Bool"]}
        self.equations = [node for node in nodes if node.operator == "chain"]
        self.bounded = {
            chain.operands[0].word
            for chain in self.equations
            if chain.operands[0].operator == "name" and chain.operands[1].operator == "number" and chain.links[0] != "="
        }

    def twins(self) -> Iterator[Doubt]:
        """Names that differ only in how an index is written, in their alphabet, or in case."""
        seen: dict[tuple[str, ...], str] = {}
        for name, runs in self.runs.items():
            other = seen.setdefault(tuple(run.translate(LOOK_ALIKES).lower() for run in runs), name)
            if other == name or not (name in self.guessed or other in self.guessed):
                continue
            plain = [[run.translate(LOOK_ALIKES) for run in self.runs[each]] for each in (name, other)]
            if plain[0] == plain[1] or self.may_be_capitalised(name, other):
                written = [self.written(each) for each in (other, name)]
                cause = "'{}' and '{}' are two unrelated names".format(*written)
                yield self.symbols[name].offset, f"{cause}: spell them alike, or declare both"

    def written(self, name: str) -> str:
        use = next((node for node in self.uses[name] if node.operator == "name"), None)
        return self.text[use.start : use.end] if use else name

    def may_be_capitalised(self, name: str, other: str) -> bool:
        """Mathematics tells `n` from `N`. But a word has one case, and editors capitalise the start of a line."""
        if len(self.symbols[name].sorts) != len(self.symbols[other].sorts):
            return False
        if len(self.runs[name][0]) > 2 or not (self.uses[name] and self.uses[other]):
            return True
        upper, lower = sorted((name, other))
        if upper[0] == lower[0] or any(use.start and self.text[use.start - 1] != "\n" for use in self.uses[upper]):
            return False
        ends = [self.text.find("\n", use.start) % (len(self.text) + 1) for use in self.uses[upper][:20]]
        lines = list(zip(self.uses[upper], ends, strict=False))
        return not any(first.start < use.start < end for first, end in lines for use in self.uses[lower])

    def product(self, name: str) -> str:
        """`xy` beside `x` and `y`, and `pvq` or `notp` beside `p`."""
        kin = self.numbers if name in self.numbers else self.propositions if name in self.propositions else set()
        for cut in range(1, len(name) if kin and len(name) <= LONGEST_PRODUCT else 0):
            head, tail = name[:cut], name[cut:]
            if head in kin and tail in kin and self.is_letter(head) and self.is_letter(tail):
                operator = "*" if kin is self.numbers else "and"
                return f"'{name}' is one name, unrelated to '{head} {operator} {tail}': {DECLARE_IT}"
        if kin is self.propositions and len(name) == 3 and name[1] == "v" and (name[0] in kin or name[2] in kin):
            return f"'{name}' is one name, unrelated to '{name[0]} or {name[2]}': {DECLARE_IT}"
        if kin is self.propositions and len(name) == 4 and name.startswith("not") and name[3] in kin:
            return f"'{name}' is one name, unrelated to 'not {name[3]}': {DECLARE_IT}"
        return ""

    def is_letter(self, name: str) -> bool:
        """Whether a name is one letter, with or without an index."""
        return name[0].isalpha() and len(self.runs[name][0]) == 1

    def family(self, name: str) -> str:
        """`x_i` or `x >= 0` beside `x_1` and `x_2`."""
        stem = name[:-1].removesuffix("_") if name[-1] in "ij" and len(name) > 1 else name
        is_general = stem != name or (name in self.bounded and len(self.uses[name]) == 1)
        if is_general and (stem, "1") in self.spelled and (stem, "2") in self.spelled:
            return f"'{name}' is one variable, and does not stand for those with an index: list them, or declare it"
        return ""

    def well_known(self, name: str) -> str:
        *parameters, _ = self.symbols[name].sorts
        if {"Int", "Real", "Bool"} & set(parameters) and name.lower() in MEANINGFUL_FUNCTIONS.split():
            return f"'{name}' is not built in, and is read as an unknown function: {DECLARE_IT}"
        if name in ("T", "F") and name in self.propositions:
            others = self.propositions - {"T", "F"}
            if others and all(other.islower() for other in others):
                return f"'{name}' is a variable, and not '{'true' if name == 'T' else 'false'}': {DECLARE_IT}"
        return ""

    def factors(self) -> Iterator[Doubt]:
        """Names that only ever follow a number, as a unit, a remark or the digits of `0x1F` do."""
        found: dict[str, list[Node]] = {}
        for chain in self.equations:
            side = chain.operands[-1]
            if side.operator == "beside" and is_constant(side.operands[0]):
                number, factor = side.operands
                is_remark = factor.operator == "group" and number.end < factor.start
                name = (factor.operands[0] if is_remark else factor).word
                is_unit = name.isalpha() and (len(name) > 1 or (name in ONE_LETTER_UNITS and len(number.word) > 1))
                is_digits = number.word == "0" and name[:1] in ("x", "X", "b") and number.end == factor.start
                if name in self.guessed and name in self.numbers and (is_remark or is_unit or is_digits):
                    found.setdefault(name, []).append(side)
            elif side.operator == "sum" and self.text[side.operands[-2].end : side.operands[-1].start] == " – ":
                word = side.operands[-1].word
                if word in self.guessed and word.isalpha() and len(word) > 2 and len(self.uses[word]) == 1:
                    yield side.start, f"'{word}' is a variable, and is subtracted: write '#' before a comment, or '-'"
        for name, sides in found.items():
            if len(sides) == len(self.uses[name]):
                number = sides[0].operands[0]
                cause = f"'{name}' is a variable, and this is read as '{self.text[number.start : number.end]} * {name}'"
                yield number.start, f"{cause}: write a plain decimal number, or the '*'"

    def hyphens(self) -> Iterator[Doubt]:
        """`on-peak`, where neither word is ever used without a hyphen."""
        pairs: list[tuple[Node, Node]] = []
        for node in self.nodes:
            for first, second in pairwise(node.operands) if node.operator == "sum" else ():
                first = first.operands[-1] if first.operator in ("beside", "*", "-") else first
                if first.operator == second.operator == "name" and self.text[first.end : second.start] == "-":
                    pairs.append((first, second))
        joined = {node for pair in pairs for node in pair}
        words = {node.word for node in joined if node.word in self.guessed and node.word.isalpha() and node.word[1:]}
        words = {word for word in words if joined.issuperset(self.uses[word])}
        for first, second in pairs:
            if first.word in words and second.word in words:
                cause = f"'{first.word}-{second.word}' is read as '{first.word} - {second.word}'"
                yield first.start, f"{cause}: write '_' within a name, or spaces around a minus"

    def idle_definitions(self) -> Iterator[Doubt]:
        """`c1 = (p or q)` or `A = (p or q)`, where nothing ever uses a name of that kind."""
        equations = (chain.operands for chain in self.equations if chain.links == ["="])
        defined = [
            name for name, formula in equations if name.word in self.propositions and formula.operator == "group"
        ]
        has_small_atoms = any(name.islower() for name in self.propositions) if defined else False
        names = [name for name in defined if is_formula_name(name.word) or (has_small_atoms and name.word.isupper())]
        if names and all(name.word in self.guessed and len(self.uses[name.word]) == 1 for name in names):
            word = names[0].word
            cause = f"'{word} = ...' defines a variable that is never used, and asserts nothing"
            yield names[0].start, f"{cause}: write '{word}: ...' to assert the formula, or declare the variable"

    def colours(self) -> Iterator[Doubt]:
        """`light = red` and `light = green`, with nothing to say that red is not green."""
        if any(node.operator == "distinct" or "distinct" in node.links for node in self.nodes):
            return
        subjects = {chain.operands[0].word for chain in self.equations}
        values: dict[str, str] = {}
        for chain in self.equations:
            subject, value = chain.operands[0], chain.operands[-1]
            word = value.word if value.operator == "name" and value.word in self.guessed else ""
            if len(word) > 1 and word.isalpha() and word not in subjects and self.symbols[word].sorts == [OBJECT]:
                other = values.setdefault(self.text[subject.start : subject.end], word)
                if other != word:
                    cause = f"'{other}' and '{word}' are variables, which may be equal"
                    yield value.start, f"{cause}: add distinct({other}, {word}), or declare them"
                    return

    def generalities(self) -> Iterator[Doubt]:
        """`man(x) -> mortal(x)` or `f(x) = 2x`, where other statements speak of the function, and none of `x`."""
        applications = [node for node in self.nodes if node.operator == "apply"]
        arguments = {operand for node in applications for operand in node.operands}
        for name in ("x", "y", "n", "X", "Y"):
            uses = self.uses[name] if name in self.guessed and applications else []
            if not uses or uses[0] not in arguments:
                continue
            first, last = uses[0].start, uses[-1].end
            rule = next((node for node in self.nodes if node.start <= first < node.at < last <= node.end), None)
            if rule is None or not (
                arguments.issuperset(uses) if rule.operator in ("=>", "iff") else self.defines(rule)
            ):
                continue
            inside = {node.word for node in applications if rule.start <= node.start < rule.end}
            if any(node.word in inside for node in applications if not rule.start <= node.start < rule.end):
                yield first, f"'{name}' is one unknown, and not 'for all {name}': write 'forall {name}:', or declare it"

    def defines(self, node: Node) -> bool:
        """Whether this is an equation with a numeric function of plain names on its left."""
        if node.links != ["="] or node.operands[0].operator != "apply":
            return False
        return all(operand.word in self.numbers for operand in node.operands[0].operands)
