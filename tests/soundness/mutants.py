"""Certificates changed at random, or moved to a changed problem. Whatever the checker still accepts must be true.

That holds for each verdict, and for each single step from the first changed line on, even if a later one is rejected.
"""

import re
from functools import cache
from pathlib import Path

from checker.errors import Rejected, Unreadable
from checker.operators import OPERATORS
from checker.replay import Replay
from checker.rules import RULES
from tests.soundness import optima
from tests.soundness.judge import FalseAcceptance, Printer, answers
from tests.soundness.words import SWAPS, WORD_EDITS

STORED = Path(__file__).parents[1] / "checker" / "stored"
WORDS = [list(OPERATORS), ["assume", *(rule.decode() for rule in RULES)], ["Bool", "Int", "Real", "|U|"]]
WORDS += [["optimal", "unbounded", "unattained"], ["value", "onward"]]
WORDS += [["select", "store", "diff", "const:Array:Int:Int"], ["Array:Int:Int", "Array:Bool:Int", "Array:Int:Real"]]
WORDS += [["multiply", "farkas", "define"], ["/", "div", "mod"]]
WORDS += SWAPS
WORDS += [["forall", "exists", "witness"], ["instance", "define"]]
EDITS = [
    *WORD_EDITS,
    ("<=", "<"),
    ("<", "<="),
    (">=", ">"),
    (">", ">="),
    ("Int", "Real"),
    ("and", "or"),
    ("forall", "exists"),
    ("exists", "forall"),
    ("distinct", "="),
    ("=", "distinct"),
    ("+", "-"),
    ("*", "+"),
    ("div", "mod"),
    ("at-most", "at-least"),
    ("pbge", "pble"),
    ("iff", "implies"),
    ("Bool", "Int"),
    ("minimize", "maximize"),
    ("maximize", "minimize"),
]


@cache
def originals():
    problems = sorted([*STORED.glob("*.smt2"), *STORED.glob("*.cnf")])
    return [(path.read_text().splitlines(), path.with_suffix(".cert").read_text().splitlines()) for path in problems]


def changed_word(random, word, lines):
    """Another literal, multiplier, hint, operator, rule or sort."""
    choices = [random.choice(random.choice(lines).split() or [word])]
    choices += [random.choice(kind) for kind in WORDS if word in kind] * 3
    if re.fullmatch(r"-?\d+", word):
        choices += map(str, [-int(word), -int(word), int(word) + 1, int(word) - 1, 2 * int(word), 0])
    if word.startswith("["):  # one part of an array's value
        part = random.choice([*re.finditer(r"[^][,]+", word)] or [re.match("", word)])
        other = random.choice(["0", "1", "true", "false", f"{part[0]},true,0"])
        choices += [word[: part.start()] + other + word[part.end() :]] * 4
    return random.choice(choices)


def changed_certificate(random, lines):
    lines = lines.copy()
    index, other = random.randrange(1, len(lines)), random.randrange(1, len(lines))
    words = lines[index].split() or [";"]
    place, elsewhere = random.randrange(len(words)), random.randrange(len(words))
    match random.randrange(12):
        case 0:
            del lines[index]
        case 1:
            lines[index], lines[other] = lines[other], lines[index]
        case 2:
            lines.insert(index, lines[other])
        case 3:  # close a section, perhaps early, with any clause
            lines.insert(index, f"unsat {random.choice(words)}")
        case kind:
            if kind == 4:
                del words[place]
            elif kind == 5:
                words[place], words[elsewhere] = words[elsewhere], words[place]
            elif kind == 6:
                words.insert(place + 1, changed_word(random, words[elsewhere], lines))
            else:
                words[place] = changed_word(random, words[place], lines)
            lines[index] = " ".join(words)
    return lines


def changed_problem(random, lines):
    """A neighbour: a line is dropped or moved, so that the evidence meets another query, or a word is changed."""
    lines = lines.copy()
    index = random.randrange(len(lines))
    match random.randrange(5):
        case 0:
            del lines[index]
        case 1:
            lines.insert(random.randrange(len(lines)), lines.pop(index))
        case 2:
            lines[index] = re.sub(r"(?<= )\d+", lambda match: str(int(match[0]) + random.randint(0, 1)), lines[index])
        case _:
            old, new = random.choice([edit for edit in EDITS if edit[0] in lines[index]] or [("-", "")])
            lines[index] = lines[index].replace(old, new, 1)
    return lines


def as_script(problem):
    if problem.startswith("("):
        return problem
    numbers = [word for line in problem.splitlines() if line[0] not in "cp" for word in line.split()]
    text = "".join(f"(declare-const v{name} Bool)" for name in dict.fromkeys(word.lstrip("-") for word in numbers))
    clause = []
    for word in numbers:
        if word.strip("-0"):
            clause.append(f"(not v{word[1:]})" if word[0] == "-" else f"v{word}")
        else:
            text, clause = f"{text}(assert (or false {' '.join(clause)}))", []
    return text + "(check-sat)"


def replayed(problem, lines, first_changed):
    """The replay, the answers accepted, whether all was, and the later steps with their premises."""
    accepted, steps, taken = [], [], 0

    def feed():
        nonlocal taken
        for line in lines:
            taken += 1
            yield line.encode()

    def observe(rule, number, literals, evidence):
        if taken > first_changed and rule != "assume":
            steps.append((literals, [replay.context.clauses[hint] for hint in evidence] if rule == "resolve" else []))

    replay, stream = None, feed()
    try:
        replay = Replay(problem.encode(), observer=observe)
        while replay.advance():
            accepted.append(replay.verify(stream).answer)
        replay.finish(stream)
    except (Rejected, Unreadable):
        return replay, accepted, False, steps
    return replay, accepted, True, steps


def confirmed(script, ends, accepted):
    """Whether z3 agrees with the verdicts on the queries that end at these places."""
    if optima.PREFERENCE.search(script):
        return all(optima.is_true(script[:end], verdict) for end, verdict in zip(ends, accepted, strict=False))
    truth = answers(script[: ends[len(accepted) - 1]])
    return truth is not None and all(ours in (theirs, "unknown") for ours, theirs in zip(accepted, truth, strict=True))


def try_mutant(random):
    """Whether the mutant was accepted as a whole."""
    problem, lines = original = random.choice(originals())
    while (problem, lines) == original:
        if random.random() < 0.25:
            problem = changed_problem(random, problem)
        for _ in range(random.choice([0, 1, 1, 1, 1, 2, 3])):
            lines = changed_certificate(random, lines) if len(lines) > 1 else lines
    pairs = enumerate(zip(lines, original[1], strict=False))
    first_changed = next((index for index, (new, old) in pairs if new != old), len(lines))
    text = "\n".join(problem)
    replay, accepted, whole, steps = replayed(text, lines, first_changed)
    report = f"{text}\n\n" + "\n".join(lines)
    if accepted:
        ends = [match.end() for match in re.finditer(r"\(check-sat.*", as_script(text))]
        if not confirmed(as_script(text), ends, accepted):
            raise FalseAcceptance(f"accepted {accepted}, which z3 denies\n{report}")
    for literals, premises in steps:
        printer = Printer(replay.terms)
        claim = f"(=> true {' '.join(map(printer.clause, premises))} {printer.clause(literals)})"
        if answers(f"{printer.preamble()}(assert (not {claim}))(check-sat)") != ["unsat"]:
            raise FalseAcceptance(f"{claim} is not valid\n{report}")
    return whole


TRIALS = {"mutant": try_mutant}
