"""Scripts with slips and traps, byte by byte: whatever the checker reads, z3 and cvc5 must not both answer otherwise.

No certificate is made. The rules are sound, so the only verdict that any certificate can get is the answer to the
assertions that the checker holds. Those are printed plainly, under new names, and decided by z3.
"""

import re
import tempfile
from types import SimpleNamespace

import cvc5
import z3

from checker.errors import Unreadable
from checker.replay import Replay
from tests.soundness.judge import FalseAcceptance, Printer, answers

# Each family holds spellings that a careless reader could take for one another, or for something built in.
FAMILIES = [
    family.split(",")
    for family in [
        "a,|a|,A,|a |,| a|",
        "|a\nb|,|a\r\nb|,|a\rb|,|a b|,|a\tb|",
        "|é|,|\udce9|,|e\u0301|,|Ã©|,é",
        "-1,|-1|,|1|,-1.0,|-1.0|,-1a,|-1a|,+1,.5",
        "a,a:b,|a:b|,a#b,|a#b|,a#b0,|a#b0|,|:b|",
        "a,b,|a\xa0b|,a\xa0b,a\x0cb,a\x1cb,a\x85b,a\u200bb",
        'a,|a\\b|,|a\\|,|ab|,|a;b|,|a"b|,|(|,|)|,||,%,|%61|',
        "true,|true|,false,not,and,|let|,|!|,|_|,|as|",
        "abs,div,mod,+,-,<,to_real,select,bvadd",
        "assert,|assert|,push,pop,exit,reset,check-sat",
    ]
]
SORTS = ["Int", "Real", "Bool", "U", "|Int|", "Array"]
LOGICS = ["ALL", "ALL", "ALL", "QF_UFLIRA", "QF_UFLIRA", "QF_UFLIA", "QF_UFLRA", "QF_UF"]
IDLE = [
    "(set-info :status sat)",
    "(set-info :source |a ( b ; c|)",
    '(set-info :notes "a "" ) | b")',
    "(set-info :notes (a (b c)))",
    "(set-info :notes)",
    "(get-info :name)",
    "(get-option :print-success)",
    '(echo "a\\")',
    "; a note (\n",
    "; é\r(assert false)\n",
]
INSERTED = [*'()()|";\\#: \n\r\t\x0b\x0c\x00\x1a\x85\xa0\u2028\ufeff-.0', "\r\n", "\udce9", "#|", "|#", '""', ":a"]


def _formula(random, names, known, depth):
    """`known` gives the sort of each name that may be used."""

    def number():
        return random.choice(
            ["0", "1", "-1", "(- 1)", "(abs (- 1))", "(+ 1 1)", *[n for n in known if known[n] != "Bool"]]
        )

    def part():
        return _formula(random, names, known, depth - 1)

    if depth == 0:
        return random.choice(["true", "false", *3 * [name for name in known if known[name] == "Bool"]])
    name, sort = random.choice(names), random.choice(["Bool", "Bool", "Int"])
    match random.randrange(8):
        case 0 | 1 | 2:
            value = part() if sort == "Bool" else number()
            return f"(let (({name} {value})) {_formula(random, names, known | {name: sort}, depth - 1)})"
        case 3:
            return f"({random.choice(['and', 'or', '=>', '=', 'xor'])} {part()} {part()})"
        case 4:
            return f"(not {part()})"
        case 5:
            return f"(! {part()} {random.choice([f':named {name}', ':weight 1', ':flag', ':flag (a b)'])})"
        case 6:
            return f"(< 0 {number()} 1)"
    return f"({random.choice(['<', '=', '>='])} {number()} {number()})"


def _commands(random):
    names, known = random.sample(random.choice(FAMILIES), 3) + ["p"], {}
    commands = [f"(set-logic {random.choice(LOGICS)})"] * (random.random() < 0.8)
    for _ in range(random.randint(2, 7)):
        name, sort = random.choice(names), random.choice(["Bool", "Bool", "Int", "Real"])
        formula = _formula(random, names, known, random.randint(0, 3))
        kind = random.randrange(16)
        if kind < 3 and name not in known:
            commands.append(f"(declare-const {name} {sort})")
            known[name] = sort
        elif kind == 3 and name not in known:
            commands.append(f"(define-fun {name} () Bool {formula})")
            known[name] = "Bool"
        elif kind == 4:
            body = _formula(random, names, known | {name: "Bool"}, 2)
            function = f"f{len(commands)}"
            commands += [f"(define-fun {function} (({name} Bool)) Bool {body})", f"(assert ({function} {formula}))"]
        elif kind == 5 and random.random() < 0.3:
            commands.append(f"(define-sort {random.choice(SORTS)} () {random.choice(SORTS)})")
        elif kind == 6 and random.random() < 0.3:
            commands.append(f"(define-fun {random.choice(['abs', '-', name])} ((x Int)) Int (+ x 1))")
        elif kind == 7:
            commands += [
                "(push 1)",
                f"(assert {formula})",
                "(check-sat)",
                random.choice(["(pop 1)", "(pop)", "(pop 0)"]),
            ]
        elif kind == 8:
            commands.append(random.choice(["(reset-assertions)", "(exit)", f"(check-sat-assuming ({formula}))"]))
        elif kind in (9, 10):
            commands.append(random.choice(IDLE))
        else:
            commands.append(f"(assert {formula})")
    return [*commands, "(check-sat)"]


def _slipped(random, text):
    place = random.randrange(len(text))
    match random.randrange(5):
        case 0 | 1:  # a command is closed only after the next, at any depth
            ends = [found.span() for found in re.finditer(r"\)+(?=\n)", text)]
            if len(ends) > 1:
                index = random.randrange(len(ends) - 1)
                (start, stop), later = ends[index], ends[index + 1][1]
                start = random.randrange(start, stop)
                return text[:start] + text[stop:later] + text[start:stop] + text[later:]
        case 2:
            return text[:place] + text[place + 1 :]
        case 3:
            return text[:place] + random.choice(INSERTED) + text[place:]
    blank = text.find(random.choice(" \n"), place)
    return text if blank < 0 else text[:blank] + random.choice(["", *INSERTED]) + text[blank + 1 :]


def script(random):
    text = "\n".join(_commands(random)) + "\n"
    for _ in range(random.choice([0, 0, 1, 1, 2])):
        text = _slipped(random, text)
    text = text.replace("\n", random.choice(["\n"] * 8 + ["\r\n", "\r\n", "\r"]))
    encoding = random.choice(["utf-8"] * 20 + ["latin-1", "latin-1", "utf-8-sig", "utf-16", "utf-16-le"])
    return text.encode(encoding, "surrogateescape" if "-8" in encoding else "replace")


def checker_answers(data):
    """The verdicts that certificates can get, or None if the checker refuses the script."""
    try:
        replay, queries = Replay(data), []
        while replay.problem.next_query():
            queries.append(list(replay.problem.asserted.values()))
    except Unreadable:
        return None
    renamed = {
        symbol: f"s{index} {symbol.partition(' ')[2]}" for index, symbol in enumerate(sorted(replay.terms.symbols))
    }
    operators = [renamed.get(operator, operator) for operator in replay.terms.operators]
    found = []
    for asserted in queries:
        printer = Printer(SimpleNamespace(**vars(replay.terms) | {"operators": operators}))
        text = "".join(f"(assert {printer.literal(term)})" for term in asserted)
        found += answers(f"{printer.preamble()}{text}(check-sat)")
    return found


def _answers_in(output):
    return [line for line in output.split("\n") if line in ("sat", "unsat")]


def cvc5_answers(data):
    """Up to its first error."""
    solver, output = cvc5.Solver(cvc5.TermManager()), ""
    solver.setOption("incremental", "true")
    solver.setOption("verbosity", "-1")
    parser = cvc5.InputParser(solver)
    with tempfile.NamedTemporaryFile() as file:
        file.write(data)
        file.flush()
        parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, file.name)
        try:
            while not (command := parser.nextCommand()).isNull() and command.getCommandName() != "exit":
                output += command.invoke(solver, parser.getSymbolManager())
        except (RuntimeError, UnicodeError):
            pass
    return _answers_in(output.partition("(error")[0])


def z3_answers(data):
    """Z3 goes on after an error."""
    context = z3.Context()
    try:
        return _answers_in(z3.Z3_eval_smtlib2_string(context.ref(), data))
    except z3.Z3Exception as error:
        return _answers_in(error.value.decode("latin-1"))


def try_slips(random):
    """Whether the checker reads the script. Z3 is asked only if cvc5 differs, since it takes both."""
    data = script(random)
    ours = checker_answers(data)
    if not ours:
        return False
    theirs = cvc5_answers(data)
    if theirs != ours[: len(theirs)]:
        for query, answer in enumerate(z3_answers(data)[: len(theirs)]):
            if answer == theirs[query] and [answer] != ours[query : query + 1]:
                raise FalseAcceptance(f"{data!r}: {ours}, but z3 and cvc5 answer query {query + 1} with {answer}")
    return True


TRIALS = {"slips": try_slips}
