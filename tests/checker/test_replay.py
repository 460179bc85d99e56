"""Records, sections, models, and which assertions are in force at each query."""

import pickle

import pytest

from checker.errors import Rejected, Unreadable
from checker.replay import Replay
from proofs_format.names import escape
from proofs_format.reader import unescape
from tests.checker.writing import DECLARATIONS, START, audit, judge, outcome, run, spelled_out

OPPOSITES = "assume 1 {p}\nassume 2 -{p}\nresolve 3 : 1 2\nunsat 3\n"
CONTRADICTION = "(assert p)(assert (not p))(check-sat)"


@pytest.mark.parametrize(
    ("commands", "records", "expected"),
    [
        (CONTRADICTION, OPPOSITES, "unsat"),
        (CONTRADICTION, "; note\n\n  ;x : y\n" + OPPOSITES + "; end\n\n", "unsat"),
        (CONTRADICTION, "assume 1 {p} {p}\nunsat 1", "unsat"),
        ("(assert p)(check-sat-assuming ((not p)))", "assume 1 {p}\nunsat 1", "unsat"),
        ("(assert (= x y))(assert (not (= y x)))(check-sat)", "assume 1 {(= y x)}\nunsat 1", "unsat"),
        ("(assert false)(check-sat)", "define 1 -{false} : {false}\nunsat 1", "unsat"),
        (CONTRADICTION + "(check-sat)", OPPOSITES + "query 2\nunsat 3", "unsat unsat"),
        (CONTRADICTION + "(push)(assert p)(pop)(check-sat)", OPPOSITES + "query 2\nunsat 3", "unsat unsat"),
        (
            "(push 1)(assert p)(check-sat)(pop 1)(assert false)(check-sat)",
            "define 1 -{false} : {false}\nunknown\nquery 2\nunsat 1",
            "unknown unsat",
        ),
        (
            "(assert p)(push)(assert p)(check-sat)(pop)(check-sat-assuming ((not p)))",
            "assume 1 {p}\nunknown\nquery 2\nassume 2 {p}\nunsat 1",
            "unknown unsat",
        ),
        (
            "(push)(assert p)(check-sat)(pop)(check-sat)(push)(assert q)(pop)(check-sat-assuming (false))",
            "assume 1 {p}\nunknown\nquery 2\ndefine 2 -{false} : {false}\nunknown\nquery 3\nunsat 2",
            "unknown unknown unsat",
        ),
    ],
)
def test_verified(commands, records, expected):
    assert run(commands, records) == expected


@pytest.mark.parametrize(
    ("commands", "records", "reason"),
    [
        ("(assert p)(check-sat)", OPPOSITES, "not an assertion in force"),
        ("(assert p)(assert q)(check-sat)", "assume 1 {p} {q}", "not an assertion in force"),
        ("(assert (and p q))(check-sat)", "assume 1 {p}", "not an assertion in force"),
        ("(check-sat)", "assume 1", "not an assertion in force"),
        ("(assert p)(check-sat)(assert (not p))(check-sat)", OPPOSITES, "not an assertion in force"),
        ("(push)(assert p)(pop)(assert (not p))(check-sat)", OPPOSITES, "not an assertion in force"),
        ("(push 2)(assert p)(pop 1)(assert (not p))(check-sat)", OPPOSITES, "not an assertion in force"),
        ("(assert p)(check-sat)", "assume 1 {p}\nunsat 1", "no contradiction"),
        ("(assert p)(check-sat)", "define 1 {(or p q)} -{p} : {(or p q)}\nunsat 1", "no contradiction"),
        (CONTRADICTION, "unsat 1", "1 is not available"),
        (CONTRADICTION, "assume 1 {p}\nassume 2 -{p}\nresolve 3 : 1 2", "ends before the query is answered"),
        (CONTRADICTION + "(check-sat)", OPPOSITES, "expected the section: query 2"),
        (CONTRADICTION + "(check-sat)", OPPOSITES + "query 3\nunsat 3", "expected the section: query 2"),
        (CONTRADICTION, OPPOSITES + "query 2\nunsat 3", "goes on after the last query"),
        (CONTRADICTION, "assume 1 {p} : 1", ": is not available"),
        (
            "(assert p)(check-sat-assuming ((not p)))(check-sat)",
            "assume 1 {p}\nunsat 1\nquery 2\nunsat 1",
            "no contradiction",
        ),
    ],
)
def test_rejected(commands, records, reason):
    assert reason in run(commands, records)


@pytest.mark.parametrize(
    "commands",
    [
        "(assert p)(push)(assert (not p))(check-sat)(pop)",
        "(assert p)(check-sat-assuming ((not p)))",
        "(assert p)(check-sat-assuming ((not p)))(push)",
        CONTRADICTION + "(reset-assertions)",
        CONTRADICTION + "(reset)",
        "(push 3)" + CONTRADICTION + "(reset-assertions)",
    ],
)
def test_no_clause_outlives_an_assertion_it_may_rest_on(commands):
    assert "3 is not available" in run(commands + "(check-sat)", OPPOSITES + "query 2\nunsat 3")
    assert "not an assertion" in run(commands + "(check-sat)", OPPOSITES + "query 2\nassume 4 -{p}")


@pytest.mark.parametrize(
    ("records", "reason"),
    [
        ("term 1 true\nterm 1 false", "already in use"),
        ("term 0 true", "not a positive number"),
        ("term 01 true", "not a positive number"),
        ("term -1 true", "not a positive number"),
        ("term x true", "not a positive number"),
        ("define 1 {true} : {true}\ndefine 1 {true} : {true}", "already in use"),
        ("function 1 f |U| |U|\nfunction 1 g |U| |U|", "already in use"),
        ("term 1 not 1", "1 is not available"),
        ("term 1 true\nterm 2 not -1", "-1 is not available"),
        ("term 1 apply 7 1", "7 is not available"),
        ("term 1 num 1\ndefine 1 1 : 1", "1 is not available"),
        ("term 1 const x Int", "has not declared 'x Int'"),
        ("term 1 const fresh Bool", "has not declared"),
        ("function 1 f |U| Int", "has not declared"),
        ("function 1 x Real", "unknown or malformed record"),
        ("term 1 const f |U| |U|", "malformed kind of term"),
        ("term 1 var 1", "malformed kind of term"),
        ("term 1 apply", "malformed kind of term"),
        ("term 1 num 1 2", "malformed kind of term"),
        ("term 1 parameter", "malformed kind of term"),
        ("term 1", "unknown or malformed record"),
        ("resolve", "unknown or malformed record"),
        ("trust 1", "unknown or malformed record"),
        ("value p", "unknown or malformed record"),
        ("term 1 num 1/0", "denominator must be positive"),
        ("term 1 num 1/-2", "denominator must be positive"),
        ("term 1 num 1.5", "expected an integer"),
        ("term 1 num \xb2", "expected an integer"),
        ("{(= x y z)}", "= cannot take 3 arguments"),
        ("term 1 = ", "= cannot take 0 arguments"),
        ("{(= x p)}", "= expects Bool here, not Real"),
        ("{(f x)}", "f expects (|U|), not (Real)"),
    ],
)
def test_malformed_records(records, reason):
    assert reason in judge(records)


def test_a_name_may_be_a_colon_and_a_fraction_need_not_be_reduced():
    problem = "(declare-const |:| Int)(assert (< |:| 2 |:|))(check-sat)"
    terms = "term 1 const : Int\nterm 2 num 4/2\nterm 3 num 2/1\nterm 4 < 1 2\nterm 5 < 3 1\nterm 6 and 4 5\n"
    assert outcome(problem, START + terms + "assume 1 6\nunknown") == "unknown"


@pytest.mark.parametrize("start", ["", "refute-certificate 3\nquery 1\n", "query 1\n"])
def test_the_header_is_needed(start):
    assert "expected the header" in outcome("(check-sat)", start + "model")


def test_comments_may_come_before_the_header():
    assert outcome("(check-sat)", "; made by hand\n\n" + START + "model") == "sat"


@pytest.mark.parametrize(
    ("certificate", "step", "line"),
    [
        (START + "; note\nterm 1 true\ndefine 7 -1 : 1\n", "define 7", 5),
        (START + "term 1 true\n", "end", 3),
        (START + "model\n\nmodel\n", "end", 5),
        ("refute-certificate 1\nquery 2\n", "start", 2),
    ],
)
def test_a_rejection_names_its_step_and_line(certificate, step, line):
    failure = pickle.loads(pickle.dumps(audit("(check-sat)", certificate).failure))
    assert (failure.step, failure.line) == (step, line)
    assert str(failure) == f"line {line} ({step}): {failure.reason}"


TABLE = "(assert (= (f a) b))(assert (= (f b) a))(assert (distinct a b))"


@pytest.mark.parametrize(
    ("assertions", "values", "expected"),
    [
        ("", "", "sat"),
        ("(assert (and p (not q)))", "p true|q false", "sat"),
        ("(assert (< i x 0))", "i -1|x -1/3", "sat"),
        (TABLE, "a 0|b 1|f 0|f 1 0", "sat"),
        ("(assert (= (F i) (G true 2)))", "i 2|F 0|F 7 4/2|G 0|G 7 true 2", "sat"),
        (TABLE, "a 0|b 1|f 1|f 1 0", "makes assertion 2 false"),
        (TABLE, "a 0|b 1|f 1 0", "no value for f"),
        ("(assert (or p q))", "p true", "no value for q"),
        (TABLE, "f 1 0|f 0 0", "given twice"),
        ("", "p true|p true", "given twice"),
        ("", "i 1/2", "expected an integer"),
        ("", "p 1", "expected true or false"),
        ("", "x true", "expected an integer"),
        ("", "a -1", "natural number"),
        ("", "G 1 true 1/2", "expected an integer"),
        ("", "h 0 0", "wrong number of arguments"),
        ("", "p true true", "wrong number of arguments"),
        ("", "s 1", "not a declaration in force"),
        ("(reset)", "p true", "not a declaration in force"),
        ("(push)(declare-const s Int)(pop)", "s 1", "not a declaration in force"),
        ("(push)(declare-const s Int)(pop)(define-const s Int i)", "s 1", "not a declaration in force"),
        ("(push)(declare-const s Int)(pop)(define-fun s ((v Int)) Int v)", "s 1", "not a declaration in force"),
        ("(declare-const |1 %| Int)(declare-const || Int)(assert (< || |1 %|))", "1%20%25 1|% 0", "sat"),
    ],
)
def test_models(assertions, values, expected):
    records = "".join(f"value {value}\n" for value in values.split("|") if value)
    result = run(assertions + "(check-sat)", records + "model")
    assert result == "sat" if expected == "sat" else expected in result


def test_a_model_serves_one_section_and_must_satisfy_the_assumptions():
    assert "no value for p" in run("(assert p)(check-sat)(check-sat)", "value p true\nmodel\nquery 2\nmodel")
    assert "makes assumption 1 false" in run("(check-sat-assuming (p))", "value p false\nmodel")


def test_an_integer_refutation_fails_over_the_reals():
    problem = "(declare-const i Int)(assert (> i 0))(assert (< i 1))(check-sat)"
    certificate = spelled_out(START + "farkas 1 -{(> i 0)} -{(< i 1)} : 1 1\nunsat 1")
    assert outcome(problem, certificate) == "unsat"
    assert "has not declared" in outcome(problem.replace("Int", "Real"), certificate)
    assert "no contradiction" in outcome(problem.replace("Int", "Real"), certificate.replace("Int", "Real"))


def test_the_verdict_names_the_assertions_used():
    commands = "(assert (! q :named idle))(assert (! p :named |1st|))(assert p)(check-sat-assuming (q (not p)))"
    result = audit(DECLARATIONS + commands, spelled_out(START + "assume 9 {p}\nunsat 9"))
    (verdict,) = result.verdicts
    assert (verdict.answer, verdict.used, verdict.names) == ("unsat", [-2, 2], {2: "1st"})
    assert (verdict.clause, verdict.model) == (b"9", None)
    assert result.steps["assume"] == 1
    assert sum(result.steps.values()) == 1


def test_what_was_used_and_named_in_one_query_is_not_reported_for_the_next():
    commands = "(assert p)(check-sat-assuming ((! (not p) :named n)))(check-sat-assuming (false))"
    records = OPPOSITES + "query 2\ndefine 4 -{false} : {false}\nunsat 4"
    first, second = audit(DECLARATIONS + commands, spelled_out(START + records)).verdicts
    assert (first.used, first.names, second.used, second.names) == ([-1, 1], {-1: "n"}, [-1], {})


def lines_of(records):
    return iter(spelled_out(START + records).encode().splitlines())


def test_a_script_fed_in_pieces_takes_one_section_at_a_time():
    steps = []
    replay = Replay(observer=lambda *step: steps.append(step))
    lines = lines_of("value p true\nmodel\nquery 2\n" + OPPOSITES + "left")
    replay.feed(DECLARATIONS + "(assert p)\n")
    assert not replay.advance()
    replay.feed("(check-sat)\n")
    assert replay.advance()
    assert replay.advance()
    assert replay.verify(lines).model.tables == {"p Bool": {(): True}}
    with pytest.raises(Rejected, match="line 5 .*no further query"):
        replay.verify(lines)
    replay.feed("(assert (not p))(check-sat)\n")
    assert replay.verify(lines).used == [1, 2]
    assert next(lines) == b"left"
    p = replay.context.term_of[b"1"]
    assert steps == [("assume", b"1", [p], []), ("assume", b"2", [-p], []), ("resolve", b"3", [], [b"1", b"2"])]
    replay.feed("(assert s)(check-sat)")
    with pytest.raises(Unreadable, match="^5:9: "):
        replay.advance()
    assert not replay.advance()


def test_a_replay_that_has_rejected_accepts_nothing_more():
    replay = Replay((DECLARATIONS + CONTRADICTION + "(check-sat)").encode())
    with pytest.raises(Rejected, match="no hints"):
        replay.verify(lines_of("resolve 1 :"))
    with pytest.raises(Rejected, match="failed before"):
        replay.verify(lines_of(OPPOSITES))


@pytest.mark.parametrize("shares", [1, 2, 3])
def test_each_step_is_verified_by_exactly_one_share(shares):
    rejecting = []
    for padding in range(0, 100, 9):
        for share in range(shares):
            try:
                Replay(b"(check-sat)", (share, shares)).verify(lines_of("\n" * padding + "resolve 1 :\nunsat 1"))
            except Rejected:
                rejecting.append((padding, share))
    assert [padding for padding, _ in rejecting] == list(range(0, 100, 9))
    assert {share for _, share in rejecting} == set(range(shares))


@pytest.mark.parametrize("share", [(1, 1), (-1, 2), (0, 0)])
def test_a_share_that_would_verify_nothing_is_refused(share):
    with pytest.raises(ValueError, match="a share is"):
        Replay(share=share)


@pytest.mark.parametrize(
    ("name", "token"), [("!x~", "!x~"), ("", "%"), ("a b|%\x7f", "a%20b%7C%25%7F"), ("é1", "%C3%A91")]
)
def test_names(name, token):
    assert (escape(name), unescape(token)) == (token, name)


@pytest.mark.parametrize("token", ["", "%41", "%c3%a9", "%2", "a|", "a%"])
def test_each_name_has_one_token(token):
    with pytest.raises(ValueError, match="escaped name|hexadecimal"):
        unescape(token)


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        (OPPOSITES, "unsat"),
        ("assume 1 -{(not p)}\nassume 2 {(not p)}\nresolve 3 : 1 2\nunsat 3", "unsat"),
        ("assume 1 --{p}", "is not available"),
        ("assume 1 {x}", "is not available"),
        ("assume 1 -{x}", "is not available"),
        ("assume 1 -", "is not available"),
        ("assume 1 99", "is not available"),
    ],
)
def test_literals_beyond_the_table(monkeypatch, records, expected):
    monkeypatch.setattr("checker.replay.MOST_LISTED", 0)
    result = run(CONTRADICTION, records)
    assert expected in result if " " in expected else result == expected
