"""How the checker reaches what version 2 of the format adds. Each extension is one module of this package.

The core asks only about a word that it would otherwise refuse, so no extension can change the meaning of what the
core accepts. An extension is imported when one of its words is asked about, and is *used* once it has given an answer.
hooks.py lists the questions.
"""

from checker.errors import Invalid
from checker.rationals import Value

# For each module: the marks of the logics that own its names (see smtlib/logics.py), and how its words begin.
WORDS = "Bit bv #b #x concat ext zero_ sign_ repeat rotate_ int2bv nat2bv int_to ubv_ sbv_ bit carry gate poly ="
CATALOGUE: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "arrays": (("^A",), ("Array", "select", "store", "const", "diff")),
    "bit_vectors": (("BV",), tuple(WORDS.split())),
    "optima": ((), ("minimize", "maximize", "assert-soft", "optimal", "unbounded", "unattained", "onward")),
    "products": ((), ("*", "/", "div", "mod", "multiply", "by-zero")),
    "quantifiers": ((), ("forall", "exists", "bound:", "witness", "instance", "model")),
    "dialect": ((), ("and", "or", "dis", "imp", "if", "rem", "^", "*", "+", "-", "at-", "pb", "check-sat", "eval")),
}


class Extensions:
    """The extensions of one check."""

    def __init__(self) -> None:
        self.loaded: dict[str, Value] = {}
        self.used: set[str] = set()

    def ask(self, hook: str, word: str, *arguments: object, refusal: str) -> Value:
        """The first answer of an extension that may know the word. If there is none, the word is refused."""
        for name, (_, beginnings) in CATALOGUE.items():
            answer = getattr(self.load(name), hook)(word, *arguments) if word.startswith(beginnings) else None
            if answer is not None:
                self.used.add(name)
                return answer
        raise Invalid(refusal, word)

    def load(self, name: str) -> Value:
        if name not in self.loaded:
            title = name.title().replace("_", "")  # the class of bit_vectors is BitVectors
            self.loaded[name] = getattr(__import__(f"checker.extensions.{name}", fromlist=[title]), title)()
        return self.loaded[name]
