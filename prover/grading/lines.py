"""The lines of an answer, and the parts of each: a label, a statement and a reason, in any of the usual orders."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from prover.formats.display import split_commas
from prover.grading.formulas import EMPTY_CLAUSE
from prover.grading.reasons import DIVISIBILITY, Names, Reason, read_reason
from prover.grading.verdict import Unclear

COMMENT = re.compile(r"(?:^|\s)(?:#|//).*")
VERDICTS = {
    "unsat": r"unsat(isfiable)?|infeasible|inconsistent|not (sat(isfiable)?|feasible)|no (\w+ )?(solution|model)s?",
    "sat": r"sat(isfiable)?|feasible|consistent|counterexample",
}
OPENING = re.compile(
    r"(?i)(?:(?:s\s+)?(?:un)?sat(?:isfiable)?\b(?:\s*[:,.]|\s+(?:by|with|since|because)\b)|(?:answer|proof|solution)\s*:"
    r"|(?:so|hence|thus|therefore|then|but|now|finally|we (?:get|have|obtain)|this gives)\b[,:]?(?=\s)|[∴•*])\s*"
)
LABEL = re.compile(
    r"""(?x)(?:(?i:step|line|clause)\s+(?=\d))?
    (?: [(\[](\w+'*)[)\]] (?:\s*[:.]\s*|\s+(?=[^-+*×·,&:=\s]|-[^\s(]))
      | (\d+[a-z]?'*)[.)]\s+ | ([\w'.]+|"[^"]+")\s*:=?\s* | ([A-Z]\d+)\s*=\s*(?=[{□]|(?i:res)) )"""
)
CASE = re.compile(
    r"(?i)(case|suppose|assume|decide|if(?!.*\bthen\b\s*\S))\b\s*(?:that\s+)?"
    r"(?:\(?([\w.]+)\)?\s*:\s*(?=\S))?(.+?)(?:\s*(?::|,\s*then\b|\bthen\b)\s*(.*))?"
)
OTHERWISE = re.compile(r"(?i)(?:otherwise|else)\b[:,]?\s*(.*)")
CLOSING = re.compile(
    r"(?i)(?:[\s,.:(]|[-=]+>|[→⇒])+(?:(?:which|this|that) is |so |hence )?(?:an? )?"
    r"(?:contradiction|impossible|absurd|unsat(?:isfiable)?|q\.?e\.?d|[↯⚡∎]|(?<=is )false)[\s.!)]*$"
)
CONTRADICTS = re.compile(
    r"(?i)[\s,]*\b(?:(?:which|this|that) )?(?:contradict(?:s|ing)|(?:an? |in )?contradiction (?:with|to))\s+(.+)"
)
WEIGHT = re.compile(r"(?i)[\s,:(]*\b(?:(?:has|of|with) )?(?:total )?(?:weight|length|total)\s*(?:is|=|:)?\s*(.+?)\)?$")
REASON_FOLLOWS = re.compile(r"(?i)[\s,]*(?<![\w'])[(\[]?(?:by|from|since|because|using|via)\b")
STATEMENT_FOLLOWS = re.compile(
    r"(?i)\s*(?::|[-=]+>|[→⇒⟹⊢]|\|-|(?<![<>!])=|\b(?:gives?|yields?|to get|we get|so)\b:?)\s*"
)
GAP = re.compile(r"(?<=[\w)}\]□⊥'])(?:,?\s+(?=[(\[])|\s{2,}|\t|\s+=?\s*(?=(?i:res|cong|given|premise))|,\s)")
SUMMAND = re.compile(r"[-−]?[\d./]+\s*[*×·]\s*\(?\w+\)?")
CONSEQUENCE = re.compile(r",?\s(?:=>|⇒|so|hence)\s")
LONGEST_LINE = 2000
MATHEMATICAL = re.compile(r"[-+*=<>≤≥≠|&~¬∨∧{}□⊥]")


class SourceLine(NamedTuple):
    number: int
    text: str


@dataclass
class AnswerLine:
    """A line with none of these is a remark."""

    label: str = ""
    statement: str = ""
    reason: Reason | None = None
    opens: bool = False  # a case, with the statement as its hypothesis, or else the opposite of the last case
    closes: bool = False  # it says that there is a contradiction
    weight: str = ""  # of a cycle


def written_lines(answer: str) -> list[SourceLine]:
    """Without comments and opening words. A sum may go on over several lines, and `;` ends one early."""
    lines: list[SourceLine] = []
    for number, whole in enumerate(answer.split("\n"), 1):
        for text in COMMENT.sub("", whole).split(";"):
            text = text.strip().rstrip(".").strip("`$ ")
            if lines and text and (text[0] == "+" or lines[-1].text[-1] in "+,"):
                lines[-1] = SourceLine(lines[-1].number, f"{lines[-1].text} {text}")
            elif lines and SUMMAND.fullmatch(text) and all(map(SUMMAND.fullmatch, lines[-1].text.split(" + "))):
                lines[-1] = SourceLine(lines[-1].number, f"{lines[-1].text} + {text}")
            elif text.strip("-=_ "):
                lines.append(SourceLine(number, text))
    return lines


def without_opening(text: str) -> str:
    while match := OPENING.match(text):
        text = text[match.end() :]
    return text


def verdict_of(text: str, names: Names) -> str:
    """`sat` or `unsat`, if the line says one of them of the problem."""
    words = " ".join(word for word in re.findall(r"\w+", text) if word not in (*names.variables, *names.labels))
    return next((verdict for verdict, pattern in VERDICTS.items() if re.search(rf"(?i)\b({pattern})\b", words)), "")


def is_remark(text: str, names: Names) -> bool:
    """Whether it is a heading or a sentence, with no formula in it."""
    prose = [
        word for word in re.findall(r"\b[^\W\d]{2,}\b", text) if word not in names.variables and not names.find(word)
    ]
    prose = [word for word in prose if word.lower() not in ("not", "or", "and", "by", "from", "true", "false")]
    is_word = bool(verdict_of(text, names)) or text.lower() in ("qed", "q.e.d", "done", "proved", "valid", "∎", "")
    return not MATHEMATICAL.search(text) and (len(prose) > 1 or is_word or text.endswith(":"))


def read_line(text: str, names: Names) -> Iterator[AnswerLine]:
    """The steps on one line. Each is read only after the one before has been used, which may have made a label."""
    if len(text) > LONGEST_LINE:
        raise Unclear(f"a line of a proof may have at most {LONGEST_LINE} characters")
    text, label = without_opening(text), ""
    if (match := LABEL.match(text)) and (name := match[match.lastindex or 0].strip('"')) not in names.variables:
        rest, reason = text[match.end() :], _reason(name, names)
        is_rule = reason is not None and not reason.cited
        is_summand = not match[0].rstrip().endswith(":") and re.match(
            r"(?i)(and|with|plus|minus|times)\b|-\d*\W*\(", rest
        )
        if rest and not is_rule and not is_summand and not _multipliers(text, names):
            label, text = name, without_opening(rest)
    case, otherwise = CASE.fullmatch(text), OTHERWISE.fullmatch(text)
    if case and not re.match(r"\s*([-+*,:]\s|$)", text[case.end(1) :]) and not is_remark(case[3], names):
        yield AnswerLine(label or case[2] or "", case[3], opens=True)
        label, text = "", without_opening(case[4] or "")
    elif otherwise:
        yield AnswerLine(label, opens=True)
        label, text = "", otherwise[1]
    *earlier, last = CONSEQUENCE.split(text)
    if all(re.search(r"(?<![<>!])=", each) and not _split(each, names) for each in earlier):
        yield from (_step("", each, names) for each in earlier)  # as in `a = b, so f(a) = f(b)`
        text = last
    if (contradicts := CONTRADICTS.search(text)) is not None:
        if contradicts.start():
            yield _step(label, text[: contradicts.start()], names)
        yield AnswerLine(reason=_reason(contradicts[1], names), closes=True)
    elif text:
        yield _step(label, text, names)


def _step(label: str, text: str, names: Names) -> AnswerLine:
    line = AnswerLine(label)
    if (closing := CLOSING.search(text)) and not re.search(r"(?i)\b(by|from)$", text[: closing.start()]):
        text, line.closes = text[: closing.start()], "unsat" not in closing[0].lower()
    if weight := WEIGHT.search(text):
        text, line.weight = text[: weight.start()], weight[1]
    if EMPTY_CLAUSE.fullmatch(text):
        line.closes = True
    elif reason := _multipliers(text, names) or _walk(text, names):
        line.reason = reason
    elif DIVISIBILITY.search(text) and not REASON_FOLLOWS.search(text) and not re.search(r"[<>≤≥]|[a-z] ?=", text):
        line.reason, line.closes = read_reason(text, names), True
    elif not _is_clause(text, names) and (reason := _reason(text, names)):
        line.reason = reason if reason.cited or reason.rules == {"round"} else None
    elif parts := _split(text, names):
        line.statement, line.reason = parts[0].strip(" ,"), parts[1]
        if (inner := LABEL.match(line.statement)) and not label and inner[0].rstrip().endswith(":"):
            line.statement, line.label = line.statement[inner.end() :], inner[inner.lastindex or 0]
        elif numbered := re.fullmatch(r"(.*\S)\s+\((\d+)\)", line.statement):
            line.statement, line.label = numbered[1], label or numbered[2]
    elif not is_remark(text, names):
        has_formula = re.search(r"[=<>≤≥≠|&~¬∨∧{]", text) or {*names.words(text)} & {*names.variables}
        if not has_formula and not _is_clause(text, names):
            read_reason(text, names)  # for its complaint
        line.statement = text
    else:
        line.closes |= bool(re.search(r"(?i)\b(is|get|gives|have|reached) (a contradiction|the empty clause)", text))
    return line


def _is_clause(text: str, names: Names) -> bool:
    """Whether the line opens with a formula, although its words may be labels too."""
    head, *reason = re.split(r"(?i)\s+(?:by|from|[(\[]\w+,)\s*", text)
    numbers = re.fullmatch(r"\(?(-?\d+\s+)*-?\d+\)?", head) and "x1" in names.variables
    is_literals = numbers and (reason or "-" in head or head.split()[-1] == "0")
    return bool(is_literals or (reason and head in names.variables) or re.match(r"[¬~!{]", text))


def _reason(text: str, names: Names) -> Reason | None:
    try:
        return read_reason(text, names)
    except Unclear:
        return None


def _split(text: str, names: Names) -> tuple[str, Reason] | None:
    """A statement and its reason."""
    for mark in STATEMENT_FOLLOWS.finditer(text):
        before, after = text[: mark.start()], text[mark.end() :]
        is_term = mark[0].strip() in ("=", "->", "=>") and {*names.words(before)} & {*names.variables}
        reason = None if is_term and not re.search(r"[<>≤≥=]", after) else _reason(before, names)
        if reason and after and (reason.cited or reason.rules) and not (mark[0].strip() == "=" and before.isdigit()):
            inner = _split(after, names) if not reason.cited else None
            if inner:
                inner[1].on = inner[1].on or reason.on
                inner[1].rules |= reason.rules
            return inner or (after, reason)
    if (word := REASON_FOLLOWS.search(text)) and word.start():
        before, after = text[: word.start()], text[word.end() :]
        if _is_prose(before, names):
            return None
        return before, read_reason(after[:-1] if word[0].strip(" ,")[0] in "([" else after, names)
    for mark in GAP.finditer(text):
        before, after = text[: mark.start()], text[mark.end() :]
        is_whole = split_commas(before + ",_")[-1] == "_" and not re.search(r"(?i)\b(or|and|not|v)$", before)
        reason = _reason(after, names) if is_whole and not re.match(r"[-+*¬~!]", after) else None
        if reason and (mark[0] != ", " or reason.rules) and not _is_prose(before, names):
            return before, reason
    return None


def _is_prose(text: str, names: Names) -> bool:
    return is_remark(text, names) and not EMPTY_CLAUSE.fullmatch(text)


def _multipliers(text: str, names: Names) -> Reason | None:
    """A sum that is given as `budget: 1, order: 2`, or as one multiplier for each constraint."""
    number = r"[-−]?\d+(?:[./]\d+)?"
    heading = re.match(r"(?i)(?:(?:farkas )?(?:multipliers?|coefficients)|λ|lambda)\b\s*(?:are|[:=])?\s*", text)
    items = split_commas(text[heading.end() :].strip("()[]") if heading else text)
    if heading and all(re.fullmatch(number, item) for item in items):
        pairs = [(f"#{place}", item) for place, item in enumerate(items, 1)]
    else:
        found = [re.fullmatch(rf"\(?(.+?)\)?\s*[:=]\s*({number})", item) for item in items]
        pairs = [(names.find(each[1]) or "", each[2]) for each in found if each and each[1] not in names.variables]
        if len(pairs) < max(2, len(items)) or not all(label for label, _ in pairs):
            return None
    weighted = " + ".join(f"({factor}) * r{place}" for place, (_, factor) in enumerate(pairs))
    return Reason([label for label, _ in pairs], weighted=weighted)


def _walk(text: str, names: Names) -> Reason | None:
    """A cycle that is given by its vertices, which are then cited in place of labels."""
    heading = re.match(r"(?i)(?:(?:a|the) )?(?:negative )?cycle(?: is)?\b[:\s]*", text)
    stops = re.split(
        r"\s*(?:-+>|[→⟶]" + ("|,|\\s" if heading else "") + r")\s*", text[heading.end() if heading else 0 :]
    )
    if len(stops) < 2 or not all(stop in names.variables or stop == "0" for stop in stops):
        return None
    are_labels = all(stop in names.labels for stop in stops) and stops[0] != stops[-1]
    return Reason(stops, {"walk"}) if not are_labels and (heading or len(stops) > 2) else None
