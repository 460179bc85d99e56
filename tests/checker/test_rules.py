"""Each rule accepts what it should, and gives the right reason for each near miss."""

import re

import pytest

from tests.checker.writing import judge

DEFINITIONS = {
    "true": ["t"],
    "false": ["-t"],
    "(and p q r)": ["-t {p}", "-t {q}", "{r} -t", "t -{p} -{q} -{r}"],
    "(and p)": ["-t {p}", "t -{p}"],
    "(and p (not q))": ["-t -{q}", "-t {(not q)} {(not q)}", "t -{p} {q}"],
    "(or p q r)": ["t -{p}", "t -{r}", "-t {p} {q} {r}"],
    "(=> p q r)": ["t {p}", "t {q}", "t -{r}", "-t -{p} -{q} {r}"],
    "(xor p q)": ["-t {p} {q}", "-t -{p} -{q}", "t -{p} {q}", "t {p} -{q}"],
    "(= p q)": ["t {p} {q}", "t -{p} -{q}", "-t -{p} {q}", "-t {p} -{q}"],
    "(= p p)": ["t", "t {p}", "t -{p}"],
    "(= a a)": ["t"],
    "(ite p q r)": ["-t -{p} {q}", "-t {p} {r}", "t -{p} -{q}", "t {p} -{r}"],
    "(ite p x i)": ["-{p} {(= (ite p x i) x)}", "{p} {(= i (ite p x i))}"],
    "(distinct a b c)": ["-t -{(= a b)}", "-{(= c a)} -t", "t {(= a b)} {(= a c)} {(= b c)}"],
    "(distinct a b a)": ["-t -{(= a a)}", "t {(= a b)} {(= a a)}"],
    "(div i -3)": ["{(= i (+ (* -3 (div i -3)) (mod i -3)))}", "{(<= 0 (mod i -3))}", "{(< (mod i -3) 3)}"],
    "(mod i (+ 1 1))": ["{(< (mod i (+ 1 1)) 2)}"],
    "(abs x)": ["{(= (abs x) (ite (< x 0) (- x) x))}"],
    "(to_int x)": ["{(<= (to_int x) x)}", "{(< x (+ (to_int x) 1))}"],
    "(is_int x)": ["{(= (is_int x) (= x (to_int x)))}"],
}
NOT_DEFINITIONS = {
    "p": ["t", "t -t"],
    "(not p)": ["t {p}"],
    "(< x y)": ["t"],
    "(and p q)": ["t -{p}", "-t {r}", "-t {p} {q}", "t -{p} -{q} {r}", "-{p} -{q}", "t -t", "t", "-t"],
    "(or p q)": ["-t {p}", "t -{r}", "{p} {q}", "t -{p} -{q}"],
    "(= a b)": ["t", "-t"],
    "(= p (not p))": ["t"],
    "(= p q)": ["t"],
    "(xor p p)": ["t"],
    "(ite p x y)": ["-{p} {(= (ite p x y) y)}", "{p} {(= (ite p x y) x)}", "{p}", "-{p}", "-{p} {(= x y)}"],
    "(distinct a b c)": [
        "-t",
        "-t -{(= a a)}",
        "-t -{(= a d)}",
        "-t -{(distinct a b)}",
        "-t -{(= a b)} -{(= a c)}",
        "t {(= a b)} {(= a c)}",
        "t {(= a b)} {(= a c)} {(= a d)}",
        "t {(= a b)} {(= a c)} {(= a a)}",
        "{(= a b)} {(= a c)} {(= b c)}",
    ],
    "(distinct b c)": ["-{(= a a)} -t", "-t -{(= a b)}"],
    "(distinct a b a)": ["t {(= a b)}", "-t -{(= b b)}"],
    "(div i -3)": ["{(< (mod i -3) -3)}", "{(< 0 (mod i -3))}", "{(< (mod i -3) 2)}", "{(<= 0 (div i -3))}"],
    "(abs x)": ["{(= (abs x) (ite (< x 0) x (- x)))}", "{(= (abs x) x)}"],
    "(to_int x)": ["{(< (to_int x) x)}", "{(<= x (to_int x))}", "{(<= (to_int x) x)} {p}"],
}


def defining(term, clause):
    literals = [{"t": f"{{{term}}}", "-t": f"-{{{term}}}"}.get(word, word) for word in clause.split()]
    return judge(f"define 1 {' '.join(literals)} : {{{term}}}")


@pytest.mark.parametrize("term", DEFINITIONS)
def test_define_accepts_each_schema_and_no_single_change_of_sign(term):
    for clause in DEFINITIONS[term]:
        assert defining(term, clause) == "accepted"
        if term == "(= p p)":
            continue  # its schemas differ from each other in one sign
        words = clause.split()
        for index, word in enumerate(words):
            if word.lstrip("-")[:1] in ("t", "{"):
                flipped = [*words[:index], word[1:] if word[0] == "-" else "-" + word, *words[index + 1 :]]
                assert "not in the definition" in defining(term, " ".join(flipped))
    assert "not in the definition" in defining(term, "")


@pytest.mark.parametrize("term", NOT_DEFINITIONS)
def test_define_rejects_near_misses(term):
    for clause in NOT_DEFINITIONS[term]:
        assert "not in the definition" in defining(term, clause), clause


PREMISES = """define 1 -{(and p q)} {p} : {(and p q)}
define 2 {(or p r)} -{p} : {(or p r)}
define 3 {(and p q)} -{p} -{q} : {(and p q)}
"""
HUGE = 2**64

ACCEPTED = [
    PREMISES + "resolve 4 -{(and p q)} {(or p r)} : 1 2",
    PREMISES + "resolve 4 -{(and p q)} {(or p r)} {r} : 2 1",
    PREMISES + "resolve 4 {(not (and p q))} {p} : 1",
    PREMISES + "resolve 4 -{(and p q)} {(or p r)} : 1 1 2",
    PREMISES + "resolve 4 {p} -{(and p q)} {p} : 1\nresolve 5 -{(and p q)} {(or p r)} : 4 2",
    "farkas 1 -{(< x y)} -{(<= y x)} : 1 1",
    "farkas 1 {(>= x y)} {(> y x)} : 3 3",
    "farkas 1 {(<= x y)} {(< y x)} {(< 0 1)} : 1 1 1",
    "farkas 1 -{(> x 1)} -{(<= (* 2 x) 2)} : 2 1",
    "farkas 1 -{(> (/ x 2 3) 1/2)} -{(<= (* x 1/4 2) 3/2)} : 3 1",
    "farkas 1 -{(>= (- x y z) 1)} -{(<= (+ (- y) (- z) x) 0)} : 1 1",
    "farkas 1 -{(= x y)} -{(< x y)} : -1 1",
    "farkas 1 -{(< x y)} -{(= y x)} : 1 1",
    "farkas 2 -{(< x y)} -{(< x y)} -{(< y x)} : 1 1 2",
    "farkas 1 -{(< x x)} : 1",
    "farkas 1 -{(= 1 2)} : -1",
    "farkas 1 -{(< (+ x x (- x) (* -1 x)) 0)} : 1",
    "farkas 1 -{(< (div -7 2) -4)} : 1",
    "farkas 1 -{(< (F x) (ite p x y))} -{(> (F x) (ite p x y))} : 1 1",
    f"farkas 1 -{{(< (* {HUGE} x) 1)}} -{{(> x 1)}} : 1 {HUGE}",
    # Tightening.
    "farkas 1 -{(> i 0)} -{(< i 1)} : 1 1",
    "farkas 1 -{(> (to_real i) 0)} -{(<= i 1/2)} : 1 1",
    "farkas 1 -{(>= (* 3 (+ i j)) 1)} -{(<= (+ (* 3 i) (* 3 j)) 2)} : 1 1",
    "farkas 1 -{(<= (/ i 2) -1/4)} -{(>= i -1/2)} : 2 1",
    "farkas 1 -{(< (+ i x (- x)) 1)} -{(> i 0)} : 1 1",
    "farkas 1 -{(<= (* 2 i) 1)} -{(= (* 2 i) 1)} : 1 -1",
    "farkas 1 -{(< (to_int x) 1)} -{(> (to_int x) 0)} : 1 1",
    "cycle 1 -{(<= (- x y) 1)} -{(<= (- y z) 2)} -{(<= (- z x) -4)}",
    "cycle 1 -{(< x y)} {(< x y)}",
    "cycle 1 -{(<= x 1)} -{(>= y 2)} -{(<= y x)}",
    "cycle 1 -{(<= (* 2 (- x y)) 3)} -{(< (/ (- y x) 3) -1/2)}",
    "cycle 1 -{(< i j)} -{(< j (+ i 1))}",
    "cycle 1 -{(<= (- x x) -1)}",
    "trichotomy 1 {(< x i)} {(= i x)} {(> x i)}",
    "transitivity 1 -{(= a b)} -{(= c b)} -{(= c d)} {(= d a)} : {a}",
    "transitivity 1 -{(= a b)} {(= a b)} : {b}",
    "transitivity 1 -{(= a b)} -{(= a b)} {(= a a)} : {a}",
    "transitivity 1 -{(= p q)} -{(= q r)} {(= p r)} : {p}",
    "congruence 1 -{(= a b)} {(= (f a) (f b))} : {(f a)} {(f b)}",
    "congruence 1 {(= (h a b) (h b a))} -{(= a b)} : {(h a b)} {(h b a)}",
    "congruence 1 -{(= b c)} {(= (h a b) (h a c))} : {(h a c)} {(h a b)}",
    "congruence 1 -{(= a b)} -{(P a)} {(P b)} : {(P a)} {(P b)}",
    "congruence 1 -{(P a)} {(P a)} : {(P a)} {(P a)}",
    "congruence 1 -{(= a b)} {(= (P a) (P b))} : {(P a)} {(P b)}",
    "congruence 1 -{(= p (not q))} {(= (G p i) (G (not q) i))} : {(G p i)} {(G (not q) i)}",
]

REJECTED = {
    "there are no hints": ["resolve 1 :", "resolve 1", "resolve 1 {p} -{p} :"],
    "hint 1 has 2 literals that are not false": [
        PREMISES + "resolve 4 {(or p r)} : 1 2",
        PREMISES + "resolve 4 {p} -{(and p q)} {p} : 1\nresolve 5 {(or p r)} : 4 2",
    ],
    "hint 1 has 3 literals that are not false": [PREMISES + "resolve 4 {r} : 3 2"],
    "hint 2 has 0 literals that are not false": [PREMISES + "resolve 4 -{(and p q)} {(or p r)} : 1 2 3"],
    "the last hint is not false": [PREMISES + "resolve 4 -{(and p q)} : 1", PREMISES + "resolve 4 : 1"],
    "4 is not available": [PREMISES + "resolve 4 -{(and p q)} {p} : 4"],
    "1 is not available": [PREMISES + "delete 2 1\nresolve 4 -{(and p q)} {p} : 1", "delete 1"],
    "expected 1 term numbers": ["define 1 {true}", "define 1 {true} : {true} {true}", "transitivity 1 :"],
    "each literal needs one multiplier": ["farkas 1 -{(< x x)} :", "farkas 1 -{(< x x)} : 1 1"],
    "zero, or negative on an inequality": [
        "farkas 1 -{(< x y)} : 0",
        "farkas 1 -{(= x y)} -{(< 1 0)} : 0 1",
        "farkas 1 -{(< 0 1)} : -1",
        "farkas 1 -{(<= x 1)} -{(<= x 2)} : 1 -1",
    ],
    "expected an integer": ["farkas 1 -{(< x x)} : 1/2", "farkas 1 -{(< x x)} : +1", "farkas 1 -{(< x x)} : --1"],
    "neither an inequality nor an equation between numbers": [
        "farkas 1 {(= 1 2)} : -1",
        "farkas 1 -{(= a b)} : 1",
        "farkas 1 -{(= p q)} : 1",
        "farkas 1 -{(distinct 1 2)} : -1",
        "farkas 1 -{p} : 1",
        "cycle 1 {(= x y)}",
    ],
    "the unknowns do not cancel": [
        "farkas 1 -{(< x y)} -{(< y x)} : 1 2",
        "farkas 1 -{(= x y)} -{(< x y)} : 1 1",
        "farkas 1 -{(< (F x) (F y))} : 1",
        "farkas 1 -{(< (abs x) x)} : 1",
    ],
    "the sum is no contradiction": [
        "farkas 1 :",
        "farkas 1 -{(<= x y)} -{(<= y x)} : 1 1",
        "farkas 1 {(< x y)} {(> x y)} : 1 1",
        "farkas 1 -{(<= 0 0)} : 1",
        "farkas 1 -{(< 0 1)} : 1",
        "farkas 1 -{(= x y)} -{(= x y)} : 1 -1",
        # No tightening over the reals, with one Real unknown, or of an equation; and none beyond the bound.
        "farkas 1 -{(> x 0)} -{(< x 1)} : 1 1",
        "farkas 1 -{(> (+ i x) 0)} -{(< (+ i x) 1)} : 1 1",
        "farkas 1 -{(> (ite p i 1/2) 0)} -{(< (ite p i 1/2) 1)} : 1 1",
        "farkas 1 -{(= (* 2 i) 1)} -{(= 1 (* 2 i))} : 1 -1",
        "farkas 1 -{(> i 0)} -{(< i 2)} : 1 1",
        "farkas 1 -{(>= i 0)} -{(<= i 1)} : 1 1",
        "farkas 1 -{(>= i 1)} -{(<= i 1)} : 1 1",
        "farkas 1 -{(> (/ i 2) 0)} -{(< (/ i 2) 1)} : 1 1",
        "farkas 1 -{(>= (+ (* 2 i) (* 3 j)) 1)} -{(<= (+ (* 2 i) (* 3 j)) 1)} : 1 1",
    ],
    "a cycle needs an edge": ["cycle 1"],
    "the path does not close": ["cycle 1 -{(< x y)} -{(< y z)}", "cycle 1 -{(< x 0)}"],
    "does not start where the one before ends": ["cycle 1 -{(< x y)} -{(< z x)} -{(< y z)}"],
    "not negative, nor zero with a strict edge": [
        "cycle 1 -{(<= x y)} -{(<= y x)}",
        "cycle 1 -{(< x y)} -{(< y (+ x 1))}",
        "cycle 1 -{(< x y)} -{(< y (+ x 1/2))}",
        "cycle 1 -{(<= (* 2 x) -3)} -{(>= x -2)}",
    ],
    "not a bound on a difference": [
        "cycle 1 -{(= x y)} -{(< y x)}",
        "cycle 1 -{(< (+ x y) 0)} -{(> x 0)}",
        "cycle 1 -{(> (+ x y) 0)} -{(< x 0)}",
        "cycle 1 -{(< (* 2 x) y)} -{(< y x)}",
    ],
    ": is not available": ["cycle 1 -{(< x x)} : 1", "trichotomy 1 {(< x y)} {(= x y)} {(> x y)} :"],
    "expected exactly (< a b) (= a b) (> a b)": [
        "trichotomy 1",
        "trichotomy 1 {(< x y)} {(> x y)}",
        "trichotomy 1 {(< x y)} -{(= x y)} {(> x y)}",
        "trichotomy 1 -{(< x y)} {(= x y)} {(> x y)}",
        "trichotomy 1 {(< x y)} {(= x y)} {(< x y)}",
    ],
    "do not compare the same terms": [
        "trichotomy 1 {(< x y)} {(= x y)} {(> y x)}",
        "trichotomy 1 {(< x y)} {(= x z)} {(> x y)}",
    ],
    "a chain needs a link": ["transitivity 1 : {a}", "transitivity 1 {(= a a)} : {a}"],
    "a link is not a negated equation": [
        "transitivity 1 {(= a b)} {(= a b)} : {a}",
        "transitivity 1 -{(distinct a b)} {(= a b)} : {a}",
    ],
    "the chain is broken": [
        "transitivity 1 -{(= a b)} -{(= c d)} {(= a d)} : {a}",
        "transitivity 1 -{(= a b)} {(= c b)} : {c}",
    ],
    "does not equate the ends": [
        "transitivity 1 -{(= a b)} -{(= b c)} {(= a d)} : {a}",
        "transitivity 1 -{(= a b)} -{(= b c)} -{(= a c)} : {a}",
    ],
    "expected 2 term numbers": ["congruence 1 :"],
    "do not apply the same declared function": [
        "congruence 1 -{(= a b)} {(= (f a) (g b))} : {(f a)} {(g b)}",
        "congruence 1 {(= a b)} : {a} {b}",
        "congruence 1 {(= 1 2)} : {1} {2}",
        "congruence 1 {(= (+ x y) (+ x y z))} : {(+ x y)} {(+ x y z)}",
    ],
    "equation of two arguments is missing": [
        "congruence 1 {(= (f a) (f b))} : {(f a)} {(f b)}",
        "congruence 1 {(= a b)} {(= (f a) (f b))} : {(f a)} {(f b)}",
        "congruence 1 -{(= a b)} {(= (h a c) (h b d))} : {(h a c)} {(h b d)}",
        "congruence 1 {(= (G p i) (G (not p) i))} : {(G p i)} {(G (not p) i)}",
    ],
    "the conclusion is missing": [
        "congruence 1 : {(f a)} {(f a)}",
        "congruence 1 -{(= a b)} -{(= (f a) (f b))} : {(f a)} {(f b)}",
        "congruence 1 -{(= a b)} {(P a)} {(P b)} : {(P a)} {(P b)}",
        "congruence 1 -{(= a b)} -{(P a)} -{(P b)} : {(P a)} {(P b)}",
    ],
}


@pytest.mark.parametrize("steps", ACCEPTED)
def test_accepted(steps):
    assert judge(steps) == "accepted"


@pytest.mark.parametrize("reason", REJECTED)
def test_rejected(reason):
    for steps in REJECTED[reason]:
        assert reason in judge(steps), steps


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ("transitivity 1 {(= a b)} {(= a b)} : {a}", "not a negated equation"),
        ("define 1 -{(distinct a b)} {(= a b)} : {(distinct a b)}", "not in the definition"),
        ("trichotomy 1 -{(< x y)} {(= x y)} {(> x y)}", "expected exactly"),
    ],
)
def test_a_negative_literal_is_never_taken_for_an_index_from_the_end_of_the_table(step, reason):
    for count in range(6, 28):
        terms = " ".join(re.findall(r"\{.*?\}", step)) + "".join(f" {{{number}}}" for number in range(count))
        assert reason in judge(f"; {terms}\n{step}")


def test_the_sign_of_an_equation_follows_its_latest_term_record():
    first = "farkas 1 -{(< x y)} -{(= y x)} : 1 1\n"
    assert judge(first + "farkas 2 -{(< x y)} -{(= x y)} : 1 -1") == "accepted"
    assert "do not cancel" in judge(first + "farkas 2 -{(< x y)} -{(= x y)} : 1 1")
