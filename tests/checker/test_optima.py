"""Claims of an optimum, or that there is none, and their near misses."""

import pytest

import checker.extensions.optima  # noqa: F401
from tests.checker.writing import DECLARATIONS, audit, outcome, spelled_out

AT_LEAST_3 = "(assert (>= x 3))"
BELOW_3 = "farkas 1 -{(>= x 3)} -{(< (+ x) 3)} : 1 1"
UP_TO_3 = "farkas 1 -{(> x 3)} -{(<= (+ x) 3)} : 1 1"
ANOTHER_VALUE, COUNT = "another value than is claimed", "too many or too few"
NOT_DENIED, BENDS = "not an assertion in force", "may change its value"


def verdict(commands, records, version=2):
    script = DECLARATIONS + commands + "(check-sat)" * ("check-sat" not in commands)
    return outcome(script, spelled_out(f"refute-certificate {version}\nquery 1\n" + records.replace(" | ", "\n")))


@pytest.mark.parametrize(
    ("commands", "records", "expected"),
    [
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal 3 1", "optimal 3"),
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal 06/2 1", "optimal 3"),
        ("(minimize x)(check-sat-assuming ((>= x 3)))", f"value x 3 | {BELOW_3} | optimal 3 1", "optimal 3"),
        (AT_LEAST_3 + "(minimize x)", "value x 4 | model", "sat"),
        (AT_LEAST_3 + "(minimize x)", f"value x 4 | {BELOW_3} | optimal 3 1", ANOTHER_VALUE),
        (AT_LEAST_3 + "(minimize x)", f"value x 4 | {BELOW_3} | optimal 4 1", NOT_DENIED),
        (AT_LEAST_3 + "(maximize x)", f"value x 3 | {BELOW_3} | optimal 3 1", NOT_DENIED),
        (AT_LEAST_3 + "(minimize y)", f"value x 3 | value y 3 | {BELOW_3} | optimal 3 1", NOT_DENIED),
        ("(assert (>= x 2))(minimize x)", f"value x 3 | {BELOW_3} | optimal 3 1", NOT_DENIED),
        (AT_LEAST_3 + "(assert (> x 3))(minimize x)", f"value x 3 | {BELOW_3} | optimal 3 1", "assertion 2 false"),
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal 3 2", "not available"),
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal", COUNT),
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal 3", "malformed record"),
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal_ 3 1", "malformed record"),
        (AT_LEAST_3 + "(minimize x)", f"value x 3 | {BELOW_3} | optimal 3 1 3 1", COUNT),
        (AT_LEAST_3 + "(minimize x)(minimize y)", f"value x 3 | value y 0 | {BELOW_3} | optimal 3 1", COUNT),
        (AT_LEAST_3, "value x 3 | optimal", COUNT),
        (AT_LEAST_3 + "(push)(minimize x)(pop)", f"value x 3 | {BELOW_3} | optimal 3 1", COUNT),
        ("(minimize x)(reset-assertions)", "optimal", COUNT),
        (AT_LEAST_3 + "(minimize x)(push)(maximize y)(pop)", f"value x 3 | {BELOW_3} | optimal 3 1", "optimal 3"),
        (
            "(assert (<= x (/ 7 2)))(maximize x)",
            "value x 7/2 | farkas 1 -{(<= x (/ 7 2))} -{(> (+ x) 3.5)} : 1 1 | optimal 7/2 1",
            "optimal 7/2",
        ),
    ],
)
def test_an_optimum_is_attained_and_nothing_is_better(commands, records, expected):
    found = verdict(commands, records)
    assert found == expected or (found.startswith("line") and expected in found and expected[:3] not in ("opt", "sat"))


@pytest.mark.parametrize(
    ("objectives", "closing", "expected"),
    [
        ("(minimize x)(maximize y)", "optimal 3 1 3 2", "optimal 3 3"),
        ("(minimize x)(maximize y)", "optimal 3 2 3 2", NOT_DENIED),
        ("(maximize y)(minimize x)", "optimal 3 2 3 1", NOT_DENIED),
        ("(minimize x)(maximize y)", "optimal 3 1 4 2", ANOTHER_VALUE),
        ("(set-option :opt.priority box)(minimize x)(maximize y)", "optimal 3 1 3 2", "only lex"),
        ('(minimize x)(maximize y)(set-option :OPT.Priority "box")', "optimal 3 1 3 2", "only lex"),
        ("(set-option :opt.priority box)(minimize x)", "optimal 3 1", "optimal 3"),
        ("(set-option :opt.priority :box)(minimize x)", "optimal 3 1", "malformed"),
        (
            "(set-option :opt.priority box)(set-option :opt.priority lex)(minimize x)(maximize y)",
            "optimal 3 1 3 2",
            "optimal 3 3",
        ),
    ],
)
def test_an_objective_may_rest_only_on_those_before_it(objectives, closing, expected):
    second = "farkas 2 -{(<= y x)} -{(<= (+ x) 3)} -{(> (+ y) 3)} : 1 1 1"
    records = f"value x 3 | value y 3 | {BELOW_3} | {second} | {closing}"
    found = verdict(AT_LEAST_3 + "(assert (<= y x))" + objectives, records)
    assert found == expected if expected.startswith("optimal") else expected in found


@pytest.mark.parametrize(
    ("commands", "sums", "expected"),
    [
        ("(assert-soft p)", ["(+ (ite p 0 1))"], "optimal 1"),
        ("(assert-soft p :weight 2.5)(assert-soft p :id ||)", ["(+ (ite p 0 2.5) (ite p 0 1))"], "optimal 7/2"),
        (
            "(assert-soft p :id g :weight 2)(assert-soft p :weight 3 :id |g|)",
            ["(+ (ite p 0 2) (ite p 0 3))"],
            "optimal 5",
        ),
        ("(assert-soft p :id g)(assert-soft p :weight 3)", ["(+ (ite p 0 1))", "(+ (ite p 0 3))"], "optimal 1 3"),
        ("(minimize (ite p 0 1))(minimize (ite p 0 3))", ["(+ (ite p 0 1))", "(+ (ite p 0 3))"], "optimal 1 3"),
    ],
)
def test_the_soft_assertions_of_a_group_are_one_sum(commands, sums, expected):
    records, closing = ["value p false", "assume 1 -{p}"], "optimal"
    for rank, (total, value) in enumerate(zip(sums, expected.split()[1:], strict=True), 1):
        weights = [part.split(")")[0] for part in total.split("(ite p 0 ")[1:]]
        equations = [f"{{(= (ite p 0 {weight}) {weight})}}" for weight in weights]
        better = f"{{(< {total} {value})}}"
        records += [f"define {rank}{n} {{p}} {each} : {{(ite p 0 {weights[n]})}}" for n, each in enumerate(equations)]
        records += [f"farkas {rank}8 -{better} -{' -'.join(equations)} : 1" + " -1" * len(weights)]
        records += [f"resolve {rank}9 -{better} : 1 {' '.join(f'{rank}{n}' for n in range(len(weights)))} {rank}8"]
        closing += f" {value} {rank}9"
    assert verdict("(assert (not p))" + commands, " | ".join([*records, closing])) == expected


@pytest.mark.parametrize(
    "command",
    [
        "(minimize)",
        "(minimize x y)",
        "(minimize p)",
        "(minimizer x)",
        "(assert-soft)",
        "(assert-soft x)",
        "(assert-soft p q)",
        "(assert-soft p :weight)",
        "(assert-soft p :weight q)",
        "(assert-soft p :weight 1 :weight 2)",
        "(assert-soft p :id (g))",
        "(assert-soft p :dweight 1)",
        "(assert-softly p)",
        "(minimize (assert false))",
    ],
)
def test_a_malformed_objective_is_refused(command):
    failure = audit(DECLARATIONS + command + "(check-sat)", "refute-certificate 2\nquery 1\nmodel\n").failure
    assert type(failure).__name__ == "Unreadable"


def test_version_1_has_no_objectives():
    assert "version 2 is needed for optima" in verdict("(minimize x)", "model", version=1)


def path(**ends):
    return " | ".join(f"value {name} {start} | onward {name} {then}" for name, (start, then) in ends.items())


@pytest.mark.parametrize(
    ("formula", "ends", "holds"),
    [
        ("(> x 0)", {"x": (1, 2)}, True),
        ("(< x 9)", {"x": (1, 2)}, False),
        ("(<= x 9)", {"x": (1, 2)}, False),
        ("(> 9 x)", {"x": (1, 2)}, False),
        ("(>= 9 x)", {"x": (1, 2)}, False),
        ("(>= x 1)", {"x": (1, 2)}, False),  # true, but the gap opens: the path has to start later
        ("(not (= x 9))", {"x": (1, 2)}, False),
        ("(distinct 0 x 9)", {"x": (1, 2)}, False),
        ("(distinct 0 x y)", {"x": (1, 2), "y": (5, 6)}, True),
        ("(= (- x 1) (* 2 (/ y 2)))", {"x": (1, 2), "y": (0, 1)}, True),
        ("(< x (to_real (+ i 1)))", {"x": (1, 2), "i": (1, 2)}, True),
        ("(or p (< x 9))", {"x": (1, 2), "p": ("true", "true")}, False),
        ("(or p (> x 0))", {"x": (1, 2), "p": ("true", "false")}, False),
        ("(> (ite p x 1) 0)", {"x": (1, 2), "p": ("true", "true")}, True),
        ("(= x (abs y))", {"x": (1, 2), "y": (-1, -2)}, True),
        ("(= (+ x (abs y)) 10)", {"x": (1, 2), "y": (-9, -8)}, False),
        ("(= x (+ (* 3 (div i 3)) (mod i 3)))", {"x": (1, 4), "i": (1, 4)}, True),
        ("(= x (mod i 9))", {"x": (1, 2), "i": (1, 2)}, False),
        ("(= (div i 9) (- x i))", {"x": (1, 2), "i": (1, 2)}, False),
        ("(= (to_int x) (- x 0.5))", {"x": ("1/2", "3/2")}, True),
        ("(= (to_int x) 0)", {"x": ("1/4", "1/2")}, False),
        ("(not (is_int x))", {"x": ("1/4", "1/2")}, False),
        ("(not (is_int x))", {"x": ("1/4", "5/4")}, True),
        ("(= x (abs y))", {"x": ("1/2", 1), "y": ("1/2", 1)}, True),
        ("(= x (mod i j))", {"x": (1, 4), "i": (1, 4), "j": (3, 6)}, False),
        ("(= (* y y) x)", {"x": (1, 4), "y": (1, 2)}, False),
        ("(= (F 0) x)", {"x": (1, 2), "F": (1, 2)}, True),
        ("(> (F x) 0)", {"x": (1, 2), "F": (1, 1)}, False),
        ("(= a b)", {"x": (1, 2), "a": (0, 1), "b": (0, 1)}, False),
    ],
)
def test_a_ray_must_keep_every_assertion_for_ever(formula, ends, holds):
    found = verdict(f"(assert {formula})(maximize x)", path(**ends) + " | unbounded")
    assert found == "unbounded" if holds else BENDS in found


@pytest.mark.parametrize(
    ("commands", "records", "expected"),
    [
        ("(minimize x)", f"{path(x=(1, 0))} | unbounded", "unbounded"),
        ("(minimize x)", f"{path(x=(1, 2))} | unbounded", "no better"),
        ("(minimize x)", f"{path(x=(1, 1))} | unbounded", "no better"),
        ("(maximize x)", f"{path(x=(1, 1))} | unbounded", "no better"),
        ("(maximize x)", "value x 1 | unbounded", "no value for x"),
        ("(maximize x)", "value x 1 | onward x | unbounded", "malformed record"),
        ("(maximize x)", "value x 1 | onwards x 2 | unbounded", "malformed record"),
        ("(maximize (abs x))", f"{path(x=(1, -2))} | unbounded", BENDS),
        ("(maximize (mod i 9))", f"{path(i=(1, 2))} | unbounded", BENDS),
        ("(maximize x)(minimize (mod i 9))", f"{path(x=(1, 2))} | unbounded", "unbounded"),
        ("(assert false)(maximize x)", f"{path(x=(1, 2))} | unbounded", "assertion 1 false"),
        (AT_LEAST_3 + "(minimize x)", f"{path(x=(3, 3))} | {BELOW_3} | unbounded 3 1", COUNT),
        (
            AT_LEAST_3 + "(minimize x)(maximize y)",
            f"{path(x=(3, 3), y=(0, 1))} | {BELOW_3} | unbounded 3 1",
            "unbounded 3",
        ),
        (AT_LEAST_3 + "(minimize x)(maximize x)", f"{path(x=(3, 4))} | {BELOW_3} | unbounded 3 1", ANOTHER_VALUE),
        ("(assert (> x 3))(minimize x)", f"{path(x=(5, 4))} | {UP_TO_3} | unattained 3 1", "unattained 3"),
        ("(assert (> x 3))(minimize x)", f"{path(x=(6, 5))} | {UP_TO_3} | unattained 3 1", "not halfway"),
        ("(assert (> x 3))(minimize x)", f"{path(x=(5, 4))} | unattained", COUNT),
        (AT_LEAST_3 + "(minimize x)", f"{path(x=(5, 4))} | {BELOW_3} | unattained 3 1", NOT_DENIED),
        ("(assert (> x 3))(assert (> x 3.1))(minimize x)", f"{path(x=(5, 4))} | {UP_TO_3} | unattained 3 1", BENDS),
        (
            "(assert (> x 3))(assert (= x i))(minimize x)",
            f"{path(x=(5, 4), i=(5, 4))} | {UP_TO_3} | unattained 3 1",
            BENDS,
        ),
        ("(assert (> x 3))(assert (is_int x))(minimize x)", f"{path(x=(5, 4))} | {UP_TO_3} | unattained 3 1", BENDS),
    ],
)
def test_the_evidence_that_there_is_no_optimum(commands, records, expected):
    found = verdict(commands, records)
    assert found == expected or (found.startswith("line") and expected in found and not expected.startswith("un"))


def test_only_a_declared_symbol_moves_by_itself():
    assert BENDS in verdict("(assert (= x (/ 1 0)))(minimize x)", f"by-zero / 1 1 | {path(x=(1, 0))} | unbounded")


def test_the_verdict_names_the_clause_for_the_first_objective():
    second = "farkas 2 -{(>= x 3)} -{(< (+ x) 3)} : 1 1"
    certificate = spelled_out(f"refute-certificate 2\nquery 1\nvalue x 3\n{BELOW_3}\n{second}\noptimal 3 1 3 2")
    assert (
        audit(f"{DECLARATIONS}{AT_LEAST_3}(minimize x)(minimize x)(check-sat)", certificate).verdicts[0].clause == b"1"
    )


def test_the_onward_model_holds_for_its_own_section_only():
    records = f"{path(x=(1, 2))} | unbounded | query 2 | value x 1 | unbounded"
    assert "no value for x" in verdict("(maximize x)(check-sat)(check-sat)", records)


def test_the_audit_names_the_assertions_that_bound_the_objective():
    script = DECLARATIONS + "(assert (<= x 9))(assert (! (>= x 3) :named floor))(minimize x)(check-sat)"
    result = audit(script, spelled_out(f"refute-certificate 2\nquery 1\nvalue x 3\n{BELOW_3}\noptimal 3 1"))
    assert (result.verdicts[0].used, result.verdicts[0].names, result.extensions) == ([2], {2: "floor"}, ["optima"])


def test_a_value_of_any_size_is_spelt_out():
    huge = "1" + "0" * 5000
    script = f"(declare-const x Int)(minimize {huge})(check-sat)"
    terms = f"term 1 num {huge}\nterm 2 + 1\nterm 3 < 2 1\n"
    assert (
        outcome(script, f"refute-certificate 2\nquery 1\n{terms}farkas 1 -3 : 1\noptimal {huge} 1\n")
        == f"optimal {huge}"
    )


def test_the_priority_outlives_a_reset():
    commands = f"(set-option :opt.priority box)(reset){DECLARATIONS}(minimize x)(minimize y)"
    assert "only lex" in verdict(commands, "value x 0 | value y 0 | optimal 0 1 0 1")
