"""How the operators and keywords of the plain-text notation may be spelled, and what is known not to belong to it."""

# Kind, meaning, spellings. U+0096 is the dash of Windows-1252, read as Latin-1.
OPERATORS = (
    ("IFF", "iff", "iff <-> <=> <--> <==> ↔ ⇔ ⟷ ⟺"),
    ("IMPLIES", "=>", "implies -> => --> ==> → ⇒ ⟶ ⟹ ⊃"),
    ("OR", "or", r"or | || \/ ∨ ⋁"),
    ("XOR", "xor", "xor ⊕ ⊻"),
    ("AND", "and", "and & && /\\ ∧ ⋀"),
    ("NOT", "not", "not ! ~ ¬ ∼ ￢"),
    ("RELATION", "=", "= == ≡"),
    ("RELATION", "distinct", "!= <> /= ≠ ≢"),
    ("RELATION", "<", "<"),
    ("RELATION", "<=", "<= =< ≤ ⩽ ≦"),
    ("RELATION", ">", ">"),
    ("RELATION", ">=", ">= ≥ ⩾ ≧"),
    ("IN", "in", "∈"),
    ("IN", "not in", "∉"),
    ("SIGN", "+", "+"),
    ("SIGN", "-", "- − – ‐ ‑ \x96"),
    ("TIMES", "*", "* × · ⋅ ∗ ∙"),
    ("TIMES", "/", "/ ÷ ∕ ⁄"),
    ("TIMES", "div", "div"),
    ("TIMES", "mod", "mod %"),
    ("POWER", "^", "^ **"),
    ("TRUTH", "true", "true ⊤"),
    ("TRUTH", "false", "false ⊥ ⟂ □ ◻ ☐"),
    ("IF", "if", "if"),
    ("THEN", "then", "then"),
    ("ELSE", "else", "else"),
    ("QUESTION", "?", "?"),
    ("PROVE", "prove", "prove"),
    ("TURNSTILE", "prove", "⊢ ⊨ ⊧ |= ∴"),
    ("SORT", "Int", "int integer integers"),
    ("SORT", "Real", "real reals"),
    ("SORT", "Bool", "bool boolean"),
    ("OPEN", "(", "("),
    ("OPEN", "[", "["),
    ("CLOSE", ")", ")"),
    ("CLOSE", "]", "]"),
    ("OPEN_SET", "{", "{"),
    ("CLOSE_SET", "}", "}"),
    ("EMPTY_SET", "set", "∅"),
    ("COMMA", ",", ","),
    ("END", ";", ";"),
)
SPELLINGS = {spelling: (kind, meaning) for kind, meaning, spellings in OPERATORS for spelling in spellings.split()}
FIXED_ARITY = ("ite", "div", "mod")
BUILT_IN_FUNCTIONS = ("abs", "min", "max", "distinct", *FIXED_ARITY)
NATURAL = "ℕ"  # the sort of `nat n`. No name is spelled so, because normalising turns this letter into N
NUMBER_SETS = {"Z": "Int", "R": "Real", "Q": "Real", "N": NATURAL, "nat": NATURAL}

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
FRACTIONS = "¼-¾⅐-⅞"
LETTER = rf"[^\W\d{SUPERSCRIPTS}{FRACTIONS}]"
NO_INFIX_WORD = r"(?!(?:and|or|xor|implies|iff|div|mod|in|v)\b)"

CONNECTIVES = ("IFF", "IMPLIES", "OR", "XOR", "AND")
ENDS_OPERAND = ("NAME", "NUMBER", "CLOSE", "TRUTH")

QUANTIFIERS = ("NEAR_QUANTIFIER", "WIDE_QUANTIFIER")
QUANTIFIER_STARTS = ("forall", "for", "exists", "exist", "there")
QUANTIFIER = r"(?i:∀|∃|(?:forall|for (?:all|any|each|every|some)|(?:there )?exists?)(?=[ \t\xa0]+[^\W\d]))"
HOW_TO_QUANTIFY = "a quantifier reads 'forall x: P(x)' or 'exists int n: n > 0'"
HOW_TO_OPTIMISE = "an objective is a statement of its own, such as 'maximize 3x + 2y', before any 'subject to'"
HOW_TO_DECLARE = "a declaration reads 'int x, y' or 'real f(real)'"
REFUSED = {
    **dict.fromkeys(("forall", "exists"), HOW_TO_QUANTIFY),
    **dict.fromkeys(("minimize", "minimise", "maximize", "maximise"), HOW_TO_OPTIMISE),
    **dict.fromkeys("…⋯∑∏", "sums and lists have no short form: write each term out"),
    "∞": "there is no infinity: leave the bound out",
    "—": "a long dash is ambiguous: write '-' to subtract, or '#' to comment",
    ":": "unexpected ':': a label such as 'budget:' stands at the start of a statement",
}


def is_formula_name(name: str) -> bool:
    """Whether books give this name to a clause or a formula, as they do `c1`, `F` and `φ`."""
    stem = name.lower().rstrip("0123456789").removesuffix("_")
    return stem in ("f", "φ", "ψ", "γ", "δ", "phi", "psi") or (stem in ("c", "k", "ω", "clause") and name[-1].isdigit())
