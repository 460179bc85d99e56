"""The recorder and the writer, judged by the checker."""

import errno
import io
from fractions import Fraction

import pytest

from checker.audit import check
from prover.budget import Budget, GaveUp
from prover.native.vectors import IntVector, LongVector
from prover.proof.clause_writer import OLD
from prover.proof.recorder import Recorder
from prover.proof.steps import Justifier, Step, deferred
from prover.proof.trimming import assumed_below, lemmas_below
from prover.proof.writer import CertificateWriter
from prover.terms import operators
from prover.terms.model import Model
from prover.terms.symbols import BOOL, REAL
from prover.terms.table import Terms


class Given(Justifier):
    """Proves a lemma by the step that its evidence names."""

    def __init__(self):
        self.steps = []
        self.asked = []

    def justify(self, literals, evidence):
        self.asked.append(evidence)
        return self.steps[evidence[0]]


class Proof:
    """A recorder over DIMACS variables, with literals written as in the file."""

    def __init__(self, variables, budget=None):
        self.terms = Terms()
        self.atoms = IntVector([self.terms.variable(number + 1).id for number in range(variables)])
        self.recorder, self.given, self.stream, self.inputs = Recorder(), Given(), io.BytesIO(), []
        self.writer = CertificateWriter(self.terms, self.stream, budget)

    def term_literals(self, clause):
        return tuple(self.terms.variable(abs(each)).id * (1 if each > 0 else -1) for each in clause)

    def assume(self, clause):
        self.inputs.append(clause)
        return Step("assume", self.term_literals(clause))

    def lemma(self, clause, step=None, *evidence):
        self.given.steps.append(step or self.assume(clause))
        return self.recorder.lemma(search(clause), self.given, LongVector([len(self.given.steps) - 1, *evidence]))

    def resolve(self, clause, *hints):
        return self.recorder.resolve(search(clause), IntVector(hints))

    def chain(self, length):
        """Refute 1, 1 -> 2, ..., not `length`."""
        unit = self.lemma([1])
        for number in range(1, length):
            unit = self.resolve([number + 1], unit, self.lemma([-number, number + 1]))
        return self.resolve([], unit, self.lemma([-length]))

    def certify(self, clause):
        self.writer.refutation(self.recorder, self.atoms, clause, True)
        return verified("".join(f"{' '.join(map(str, each))} 0\n" for each in self.inputs), self.stream, ["unsat"])


def search(clause):
    return IntVector([2 * (abs(literal) - 1) + (literal < 0) for literal in clause])


def verified(problem, stream, answers):
    audit = check(problem.encode(), io.BytesIO(stream.getvalue()))
    assert audit.failure is None
    assert [verdict.answer for verdict in audit.verdicts] == answers
    return stream.getvalue().decode()


def test_only_used_lemmas_are_justified():
    proof = Proof(2)
    one, unused, not_one = proof.lemma([1]), proof.lemma([1, 2]), proof.lemma([-1])
    proof.resolve([2], not_one, unused)
    certificate = proof.certify(proof.resolve([], one, not_one))
    assert proof.given.asked == [[0], [2]]
    assert [certificate.count(word) for word in ("assume", "resolve", "term", "var 2")] == [2, 1, 1, 0]


def test_evidence_keeps_all_its_bits():
    extremes = [-(2**63), 2**63 - 1, -1, 0, 2**31, -(2**31) - 1, 2**32]
    proof = Proof(1)
    proof.certify(proof.lemma([], None, *extremes))
    assert proof.given.asked == [[0, *extremes]]


def test_spilling_changes_nothing():
    texts = []
    for chunk in (1, 50, 10**6):
        proof = Proof(1200)
        proof.recorder.chunk = chunk
        texts.append(proof.certify(proof.chain(1200)))
    assert texts[0] == texts[1] == texts[2]
    assert "\ndelete " in texts[0]


def test_a_full_disk_is_an_error(monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("prover.proof.recorder.scratch_file", Full)
    proof = Proof(9)
    proof.recorder.chunk = 10
    with pytest.raises(OSError, match="No space"):
        proof.chain(9)


def test_a_disabled_recorder_gives_the_same_ids():
    proof = Proof(3)
    proof.recorder = Recorder(enabled=False)
    assert proof.chain(3) == Proof(3).chain(3)
    with pytest.raises(ValueError, match="not been recorded"):
        proof.certify(1)


@pytest.mark.parametrize("defer", [False, True])
def test_a_stronger_step_is_weakened(defer):
    proof = Proof(2)
    step = proof.assume([1])
    weak = proof.lemma([1, 2, 2], deferred(proof.term_literals([1, 2]), lambda: step) if defer else step)
    assert proof.certify(proof.resolve([], proof.lemma([-1]), weak, proof.lemma([-2]))).count("resolve") == 2


def test_a_deleted_step_is_written_again():
    proof = Proof(600)
    shared = proof.assume([1])
    unit = proof.lemma([1], shared)
    for number in range(1, 600):
        unit = proof.resolve([number + 1], unit, proof.lemma([-number, number + 1]))
    text = proof.certify(proof.resolve([], unit, proof.lemma([1], shared), proof.lemma([-1, -600])))
    assert text.count("assume") == 602


def test_a_clause_is_justified_once_whatever_the_order_of_its_literals():
    proof = Proof(3)
    first, again = proof.lemma([1, 2, 3]), proof.lemma([3, 1, 2, 1])
    denials = [proof.lemma([-number]) for number in (1, 2, 3)]
    one = proof.resolve([1], *denials[1:], first)
    two = proof.resolve([2], denials[0], denials[2], again)
    proof.given.steps[0] = Step("resolve", proof.term_literals([1, 2, 3]), (proof.assume([1, 2]),))
    proof.certify(proof.resolve([], one, two, proof.lemma([-1, -2])))
    assert [1] not in proof.given.asked


def test_an_old_premise_is_deleted_unless_two_steps_have_used_it():
    length = OLD // 2 + 100
    proof = Proof(length + 4)
    lonely, busy = length + 1, length + 2
    units = {source: proof.assume([source]) for source in (lonely, busy)}

    def fact(source, literal):
        premises = (units[source], proof.assume([-source, literal]))
        return proof.lemma([literal], Step("resolve", proof.term_literals([literal]), premises))

    early = [fact(lonely, 1), fact(busy, 2), fact(busy, 3)]
    unit = proof.resolve([4], *early, proof.lemma([-1, -2, -3, 4]))
    for number in range(4, length):
        unit = proof.resolve([number + 1], unit, proof.lemma([-number, number + 1]))
    late = [fact(lonely, length + 3), fact(busy, length + 4)]
    certificate = proof.certify(proof.resolve([], unit, *late, proof.lemma([-length, -length - 3, -length - 4])))
    assert certificate.count("assume") == len(proof.inputs) + 1


def test_deep_steps_need_no_recursion():
    proof = Proof(5000)
    step = proof.assume([1])
    for number in range(1, 5000):
        step = Step("resolve", proof.term_literals([number + 1]), (step, proof.assume([-number, number + 1])))
    proof.certify(proof.resolve([], proof.lemma([5000], step), proof.lemma([-5000])))


def test_an_interrupted_section_is_taken_back():
    budget = Budget()
    proof = Proof(1500, budget)
    goal = proof.chain(1500)
    budget.start(-1)
    with pytest.raises(GaveUp):
        proof.certify(goal)
    assert proof.stream.getvalue()
    proof.stream.seek(0)
    proof.stream.truncate()
    budget.start(None)
    proof.certify(goal)


def test_sections_share_clauses_and_report_all_assumptions():
    proof = Proof(0)
    p = proof.terms.apply(proof.terms.function("p", (), BOOL), ()).id
    proof.atoms = IntVector([p])
    hints = proof.lemma([1], Step("assume", (p,))), proof.lemma([-1], Step("assume", (-p,)))
    for _ in range(2):
        proof.writer.refutation(proof.recorder, proof.atoms, proof.resolve([], *hints), False)
    script = "(declare-const p Bool)(assert p)(assert (not p))(check-sat)(check-sat)"
    assert verified(script, proof.stream, ["unsat", "unsat"]).count("assume") == 2
    assumed = assumed_below(lemmas_below(proof.recorder, proof.recorder.count, Budget()))
    assert [step.literals for step in assumed] == [(p,), (-p,)]


def test_names_sorts_and_large_numbers():
    terms, stream = Terms(), io.BytesIO()
    pair = terms.sort("a pair", (terms.sort("U"), REAL))
    element, size = terms.function("é %", (), pair), terms.function("size", (pair, BOOL), REAL)
    value = terms.apply(size, (terms.apply(element, ()), terms.true))
    scaled = terms.make(operators.MULTIPLY, (terms.number(10**30), value))
    positive, negative = (
        terms.make(operator, (term, terms.number(0))).id
        for operator, term in [(operators.GREATER, value), (operators.LESS, scaled)]
    )
    writer, model = CertificateWriter(terms, stream), Model()
    model.assign(element, (), 3)
    model.assign(size, (3, True), Fraction(1, 2))
    writer.model(model, [element, size])
    writer.unknown()
    conflict = Step("farkas", (-positive, -negative), (10**30, 1))
    writer.refutation_by(Step("resolve", (), (Step("assume", (positive,)), Step("assume", (negative,)), conflict)))
    script = f"""(declare-sort U 0)(declare-sort |a pair| 2)(declare-const |é %| (|a pair| U Real))
        (declare-fun size ((|a pair| U Real) Bool) Real)(assert (> (size |é %| true) 0))(check-sat)(check-sat)
        (assert (< (* {10**30} (size |é %| true)) 0))(check-sat)"""
    verified(script, stream, ["sat", "unknown", "unsat"])


def test_each_model_is_written_whole_with_its_own_values():
    terms, stream = Terms(), io.BytesIO()
    writer, x, p = CertificateWriter(terms, stream), terms.function("x", (), REAL), terms.function("p", (), BOOL)
    values = [1, 2, 2, 3, 0, 0, 2]
    for value in values:
        model = Model()
        if value:
            model.assign(x, (), value)
        writer.model(model, [x, p])
    queries = "".join(f"(check-sat-assuming ((= x {value}) (not p)))" for value in values)
    verified(f"(declare-const x Real)(declare-const p Bool){queries}", stream, ["sat"] * len(values))
