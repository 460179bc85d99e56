"""Which language a text is written in. An unmistakable opening decides; failing that, the file's name does."""

from __future__ import annotations

LANGUAGES = ("dimacs", "smtlib", "text", "lp", "mps", "wcnf", "opb")

EXTENSIONS = {
    "cnf": "dimacs",
    "dimacs": "dimacs",
    "smt2": "smtlib",
    "smt": "smtlib",
    "smtlib": "smtlib",
    "lp": "lp",
    "mps": "mps",
    "opb": "opb",
    "pbo": "opb",
    "wbo": "opb",
    "wcnf": "wcnf",
}
COMMAND_PREFIXES = ("set-", "declare-", "define-", "check-sat", "get-", "reset-")
BARE_COMMANDS = ("push", "pop", "exit", "reset")
LP_OBJECTIVES = ("minimize", "minimise", "minimum", "min", "maximize", "maximise", "maximum", "max")
LP_ROW_HEADINGS = ("subject to", "such that", "st", "s.t.", "st.")
LP_LATER_HEADINGS = ("bounds", "general", "generals", "binary", "binaries")
MPS_OPENINGS = ("NAME", "ROWS", "OBJSENSE", "OBJSENS", "OBJNAME")


def detect_language(text: str, path: str = "") -> str:
    """One of LANGUAGES; what looks like none of the others is plain text."""
    named = _by_name(path)  # a file so named is never taken for plain DIMACS or for mathematics, which it resembles
    return named if named in ("wcnf", "opb") else _by_opening(text) or named or _by_resemblance(text)


def _opening(text: str, comment: str, length: int = 400) -> str:
    """The text from its first line that is neither blank nor a comment, cut to this length."""
    start = 0
    while start < len(text):
        end = text.find("\n", start)
        if end < 0:
            end = len(text)
        line = text[start:end].lstrip()
        if line and not line.startswith(comment):
            start = end - len(line)
            return text[start : start + length]
        start = end + 1
    return ""


def _by_opening(text: str) -> str:
    if _is_command(_opening(text, ";")):
        return "smtlib"
    words = _opening(text, "c").split()
    if len(words) > 1 and words[0] == "p" and words[1].endswith("cnf"):
        return "wcnf" if words[1] == "wcnf" else "dimacs"
    if words and (words[0] == "h" or words[0].isdigit()) and _has_hard_clause(text):
        return "wcnf"
    if text[:400].lstrip().startswith("* #variable="):
        return "opb"
    words = _opening(text, "*").upper().split()
    if words and words[0] in MPS_OPENINGS and _has_heading(text, ("rows",)):
        return "mps"
    return "lp" if _is_lp(text) else ""


def _are_integers(words: list[str]) -> bool:
    return bool(words) and all(word.removeprefix("-").isdigit() for word in words)


def _has_hard_clause(text: str) -> bool:
    """Whether the first line that begins with `h` is a hard clause of weighted CNF, such as `h 1 -2 0`."""
    start = 0 if text.startswith("h ") else text.find("\nh ") + 1
    words = text[start : start + 4096].partition("\n")[0].split()
    return words[:1] == ["h"] and _are_integers(words[1:])


def _is_lp(text: str) -> bool:
    """Whether the text has what only CPLEX LP has. An objective and `subject to` are on every blackboard."""
    words = _opening(text, "\\").lower().split()
    if not words or words[0] not in (*LP_OBJECTIVES, "subject", "such", "st", "s.t."):
        return False
    if _has_heading(text, ("end",)):
        return True
    by_a_tool = words[1:2] == ["obj:"] or text[:400].lstrip().startswith(("\\ ", "\\*"))
    return _has_heading(text, LP_ROW_HEADINGS) and (by_a_tool or _has_heading(text, LP_LATER_HEADINGS))


def _is_opb(text: str) -> bool:
    """Whether the first rows read like `+1 x1 -2 x2 >= 1;`, and not all like `2 x1 >= 1;`, which anyone might type."""
    lines = [line for line in _opening(text, "*", 1 << 16).split("\n") if not line.startswith("*")]
    rows = " ".join(lines).replace("*", " ").split(";")[:-1]
    telling = False
    for row in rows[:20]:
        terms, relation, bound = row.replace(">=", "=").replace("<=", "=").partition("=")
        words = terms.strip().removeprefix("min:").split()
        if not (_are_integers([bound.strip().removeprefix("+")]) if relation else "min:" in terms):
            return False
        if not words or words[0].isidentifier() or not words[-1].removeprefix("~").isidentifier():
            return False
        names = [word.removeprefix("~") for word in words if not _are_integers([word.removeprefix("+")])]
        signed = words[0].startswith("+")
        if not all(name.isidentifier() if signed else name[:1] == "x" and name[1:].isdigit() for name in names):
            return False
        telling |= signed or len(words) > 2 or words[0] in ("1", "-1") or "~" in terms or not relation
    return telling


def _is_command(opening: str) -> bool:
    """Whether an SMT-LIB command opens here, and not a formula such as `(push or pull)`."""
    words = opening[:1].split() + opening[1:].replace("(", " ( ").replace(")", " ) ").split()
    if len(words) < 2 or words[0] != "(":
        return False
    if words[1] in BARE_COMMANDS:
        rest = [word for word in words[2:5] if not word.isdigit()]
        return rest[:1] == [")"] and all(word.startswith(("(", ";")) for word in rest[1:2])
    return words[1] in ("assert", "echo") or words[1].startswith(COMMAND_PREFIXES)


def _has_heading(text: str, headings: tuple[str, ...]) -> bool:
    """Whether a line is one of the headings, or begins with one of those that have two words."""
    for line in text.split("\n"):
        words = line[:40].lower().split()
        if " ".join(words[:2]) in headings:
            return True
    return False


def _by_name(path: str) -> str:
    parts = path.lower().split(".")[1:]
    if parts and parts[-1] in ("gz", "bz2", "xz"):
        parts.pop()
    return EXTENSIONS.get(parts[-1], "") if parts else ""


def _by_resemblance(text: str) -> str:
    """The reader that will give the most helpful message, or accept a file with no header."""
    if text[:4096].lstrip().startswith(";"):
        return "smtlib"
    if _are_integers(_opening(text, "c").partition("\n")[0].split()):
        return "dimacs"
    return "opb" if _is_opb(text) else "text"
