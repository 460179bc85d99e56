"""The checker's reader and its evaluation of models, each against z3's reading of the same text."""

from fractions import Fraction

import z3

from checker.replay import Replay
from tests.checker.writing import FUNCTIONS, SORTS, run
from tests.soundness.formulas import NUMBERS, script, term, text
from tests.soundness.judge import EFFORT, FalseAcceptance, Printer, Undecided, answers

VALUES = {"Bool": ["true", "false"], "U": ["0", "1", "2"], **NUMBERS}


def try_reader(random):
    """At each query the two must hold equivalent assertions, one for one."""
    commands = script(random)
    replay = Replay("\n".join(commands).encode())
    for stop, command in enumerate(commands):
        if command != "(check-sat)":
            continue
        replay.problem.next_query()
        printer = Printer(replay.terms)
        printed = "".join(f"(assert {printer.literal(each)})" for each in replay.problem.asserted.values())
        ours = z3.parse_smt2_string(printer.preamble() + printed)
        theirs = z3.parse_smt2_string("".join(each for each in commands[:stop] if each != "(check-sat)"))
        solver = z3.SimpleSolver()
        solver.add(z3.Or([a != b for a, b in zip(ours, theirs, strict=False)]))
        solver.set(rlimit=EFFORT)
        difference = solver.check()
        if difference == z3.unknown:
            raise Undecided(commands)
        if len(ours) != len(theirs) or difference == z3.sat:
            raise FalseAcceptance("\n".join(commands[: stop + 1]))
    return True


def try_model(random):
    """Whether the model was accepted, which it must be exactly if z3 finds the formula true in it."""
    records, definitions = [], ["(define-sort U () Int)"]
    for name, rank in (SORTS | FUNCTIONS).items():
        result, *sorts = rank.split()
        body = random.choice(VALUES[result])
        records.append([name, body])
        for key in dict.fromkeys(tuple(random.choice(VALUES[sort]) for sort in sorts) for _ in sorts * 3):
            value = random.choice(VALUES[result])
            records.append([name, value, *key])
            body = ("ite", ("and", *(("=", f"v{n}", each) for n, each in enumerate(key))), value, body)
        parameters = tuple((f"v{n}", sort) for n, sort in enumerate(sorts))
        definitions.append(
            text(("define-fun", name, parameters, result, ("+", "0.0", body) if result == "Real" else body))
        )
    words = [[str(Fraction(word)) if "." in word else word for word in record] for record in records]
    query = f"(assert {text(term(random, 'Bool', 4, SORTS))})(check-sat)"
    result = run(query, "".join(f"value {' '.join(record)}\n" for record in words) + "model")
    verdict = "unsat" if result.endswith("makes assertion 1 false") else result
    if answers("".join(definitions) + query) != [verdict]:
        raise FalseAcceptance(f"{definitions} {query} {result}")
    return result == "sat"


TRIALS = {"reader": try_reader, "model": try_model}
