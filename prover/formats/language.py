"""Which language a text is written in. An unmistakable opening decides; failing that, the file's name does."""

from __future__ import annotations

LANGUAGES = ("dimacs", "smtlib", "text", "lp", "mps")

EXTENSIONS = {
    "cnf": "dimacs",
    "dimacs": "dimacs",
    "smt2": "smtlib",
    "smt": "smtlib",
    "smtlib": "smtlib",
    "lp": "lp",
    "mps": "mps",
}
COMMAND_PREFIXES = ("set-", "declare-", "define-", "check-sat", "get-", "reset-")
BARE_COMMANDS = ("push", "pop", "exit", "reset")
LP_OBJECTIVES = ("minimize", "minimise", "minimum", "min", "maximize", "maximise", "maximum", "max")
LP_ROW_HEADINGS = ("subject to", "such that", "st", "s.t.", "st.")
MPS_OPENINGS = ("NAME", "ROWS", "OBJSENSE", "OBJSENS", "OBJNAME")


def detect_language(text: str, path: str = "") -> str:
    """One of LANGUAGES. Whatever looks like none of the others is the plain-text notation."""
    return _by_opening(text) or _by_name(path) or _by_resemblance(text)


def _opening(text: str, comment: str) -> str:
    """The text from its first line that is neither blank nor a comment, cut to a few hundred characters."""
    start = 0
    while start < len(text):
        end = text.find("\n", start)
        if end < 0:
            end = len(text)
        line = text[start:end].lstrip()
        if line and not line.startswith(comment):
            start = end - len(line)
            return text[start : start + 400]
        start = end + 1
    return ""


def _by_opening(text: str) -> str:
    if _is_command(_opening(text, ";")):
        return "smtlib"
    words = _opening(text, "c").split()
    if len(words) > 1 and words[0] == "p" and words[1].endswith("cnf"):
        return "dimacs"
    words = _opening(text, "*").upper().split()
    if words and words[0] in MPS_OPENINGS and _has_heading(text, ("rows",)):
        return "mps"
    words = _opening(text, "\\").lower().split()
    if words and words[0] in (*LP_OBJECTIVES, "subject", "such", "st", "s.t.") and _has_heading(text, LP_ROW_HEADINGS):
        return "lp"
    return ""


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
    first = text[:4096].lstrip()[:1]
    if first == ";":
        return "smtlib"
    if first == "\\":
        return "lp"
    if first == "*":
        return "mps"
    words = _opening(text, "c").partition("\n")[0].split()
    if words and all(word.removeprefix("-").isdigit() for word in words):
        return "dimacs"
    words = _opening(text, "\\").lower().partition("\n")[0].split()
    if len(words) == 1 and words[0] in LP_OBJECTIVES:
        return "lp"
    return "text"
