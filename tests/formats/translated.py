"""z3's reading of a translation."""

import z3

from prover.formats.source import from_bytes
from prover.formats.translation import translate


def translated(text, language=None):
    return translate(from_bytes(text.encode(), "problem", language))


def formula(translation):
    """The assertions as one formula. z3 has to read the script in its logic, with no implicit conversions."""
    context = z3.Context()
    script = "(set-option :smtlib2_compliant true)" + translation.script.replace("(check-sat)", "")
    try:
        assert set(z3.Z3_eval_smtlib2_string(context.ref(), script).split()) <= {"success"}
    finally:
        z3.reset_params()
    return z3.And(*z3.parse_smt2_string(translation.script))


def answer(translation):
    solver = z3.SimpleSolver()
    solver.add(formula(translation))
    return str(solver.check())


def equivalent(first, second):
    solver = z3.SimpleSolver()
    solver.add(first != second)
    return solver.check() == z3.unsat
