"""The extension for words: its meanings and definitions against z3, and the near misses of each rule."""

import re
from itertools import product

import pytest
import z3

from checker.extensions.bit_vectors import operators, rules
from checker.model import Model
from checker.replay import Replay
from checker.terms import Terms
from proofs_format import limits
from prover.terms import bit_vectors  # noqa: F401
from prover.terms.model import Model as ProverModel
from prover.terms.operators import find_operator
from prover.terms.table import Terms as ProverTerms
from prover.terms.words import literal
from tests.checker.writing import outcome, parse
from tests.soundness.judge import Printer

WIDTHS = {"a": 4, "b": 4, "c": 4, "d": 2, "e": 1}
DECLARATIONS = "".join(f"(declare-const {name} (_ BitVec {width}))" for name, width in WIDTHS.items())
DECLARATIONS += "(declare-const p Bool)(declare-const n Int)(declare-fun bvadd_ ((_ BitVec 4)) (_ BitVec 4))"
DECLARATIONS += "(declare-const |bv:3:4| (_ BitVec 4))"
OTHERS = {"p": "p Bool", "n": "n Int", "three": "bv:3:4 BitVec:4"}
START = "refute-certificate 2\nquery 1\n"


def judge(step):
    """`accepted`, or the reason why not. A term in braces is spelled out; a numeral in it is a word of width 4."""
    lines, numbers = [], {}

    def number(term):
        if term not in numbers:
            if isinstance(term, tuple):
                record = " ".join([term[0], *map(number, term[1:])])
            elif term in WIDTHS or term in OTHERS:
                record = f"const {OTHERS.get(term) or f'{term} BitVec:{WIDTHS[term]}'}"
            else:
                record = f"bv:{term}:4" if term.isdigit() else f"num {term[1:]}" if term[0] == "+" else term
            numbers[term] = str(len(numbers) + 1)
            lines.append(f"term {numbers[term]} {record}")
        return numbers[term]

    rule, _, rest = re.sub(r"\{(.*?)\}", lambda match: number(parse(match[1])), step).partition(" ")
    result = outcome(DECLARATIONS + "(check-sat)", START + "\n".join([*lines, f"{rule} 1 {rest}", "unknown\n"]))
    return "accepted" if result == "unknown" else result


def applications(w):
    """Every operator's token with the widths of its arguments."""
    for name in [*operators.BINARY, *operators.ORDERS, *operators.EQUATIONS, "bvnot", "ubv_to_int", "sbv_to_int"]:
        yield from ((name, [w] * n) for n in (1, 2) if operators.signature(name, (f"BitVec:{w}",) * n))
    yield from (("concat", [w, lower]) for lower in (1, 2))
    yield from ((f"extract:{high}:{low}", [w]) for high in range(w) for low in range(high + 1))
    yield from ((f"{name}:{k}", [w]) for name in ("rotate_left", "rotate_right") for k in range(w + 2))
    yield from ((f"{name}:{k}", [w]) for name in ("zero_extend", "sign_extend", "repeat") for k in (1, 3))
    yield from ((f"bit:{i}", [w]) for i in range(w))


def z3_meaning(terms, term, variables):
    """A function from values to the term's value, by z3's own evaluation."""
    printer = Printer(terms)
    text = printer.literal(term)
    sorts = [z3.BitVecSort(operators.width(terms.sorts[each])) for each in variables]
    (equation,) = z3.parse_smt2_string(f"{printer.preamble()}(assert (= {text} {text}))")
    constants = [z3.Const(name, sort) for name, sort in zip("ab", sorts, strict=False)]
    literals = [[z3.BitVecVal(value, sort) for value in range(1 << sort.size())] for sort in sorts]
    expression = equation.arg(0)

    def meaning(values):
        pairs = [(constants[i], literals[i][value]) for i, value in enumerate(values)]
        result = z3.simplify(z3.substitute(expression, *pairs))
        return z3.is_true(result) if z3.is_bool(result) else result.as_long()

    return meaning


@pytest.mark.parametrize("w", [1, 2, 3, 4])
def test_meanings_definitions_and_gates_agree_with_the_prover_and_z3_on_all_values(w):
    terms, theirs = Terms(), ProverTerms()
    circuit = rules.Circuit(terms)
    for token, widths in applications(w):
        symbols = [f"{name} BitVec:{each}" for name, each in zip("ab", widths, strict=False)]
        variables = tuple(terms.apply(symbol, ()) for symbol in symbols)
        term, (name, indices) = terms.apply(token, variables), operators.parse(token)
        defined = operators.definition(terms, name, variables[0], variables[-1]) or term
        wires = circuit.wires(term) if operators.width(terms.sorts[term]) else []
        bits = [circuit.literal(wire) for wire in wires]
        assert len(bits) == operators.width(terms.sorts[term])
        gates = [term] if name in operators.ORDERS else []
        gates += [terms.apply(f"bit:{i}", (term,)) for i in range(len(wires)) if term in circuit._gates]
        inputs = [abs(each) for gate in gates for each in circuit.gate_of(gate)[1]]
        laws = [operators.definition(terms, law, *variables) for law in operators.DIVISION_LAWS if name == "bvudiv"]
        oracle = z3_meaning(terms, term, variables)
        for values in product(*[range(1 << each) for each in widths]):
            model = Model(terms)
            model.tables = {symbol: {(): value} for symbol, value in zip(symbols, values, strict=True)}
            found = model.evaluate([term, defined, *map(abs, bits), *gates, *inputs, *laws])
            assert all(found[law] for law in laws), values
            found |= {-each: not value for each, value in found.items()}
            arguments = tuple(literal(theirs, value, each) for value, each in zip(values, widths, strict=True))
            ours = ProverModel().evaluate(theirs.make(find_operator(name), arguments, tuple(indices)))
            assert found[term] == found[defined] == ours == oracle(values), (token, values)
            assert not bits or found[term] == sum(found[each] << i for i, each in enumerate(bits)), (token, values)
            for gate in gates:
                table, literals = circuit.gate_of(gate)
                assert table(*[int(found[each]) for each in literals]) & 1 == found[gate], (token, values)


@pytest.mark.parametrize("kind", [rules.majority, rules.parity, rules.choice])
def test_a_gate_passes_on_only_a_wire_with_its_value(kind):
    passed = 0
    for inputs in product([1, -1, 2, -2, 3, -3, 4], repeat=3):
        if (wire := kind(*inputs)) and not (kind is rules.choice and abs(inputs[0]) == 1):
            passed += 1
            for truths in product([0, 1], repeat=3):
                value = dict(enumerate([1, *truths], 1))
                value |= {-each: 1 - truth for each, truth in value.items()}
                assert rules.TABLES[kind](*map(value.get, inputs)) & 1 == value[wire]
    assert passed == {rules.choice: 45}.get(kind, 223)


SUM, CARRY = "{(bit:1 (bvadd a b))}", "{(bit:1 (carry a b))}"
A0, B0, A1, B1 = "{(bit:0 a)}", "{(bit:0 b)}", "{(bit:1 a)}", "{(bit:1 b)}"
AND = "{(bit:0 (bvand a b))}"
SQUARE = "{(bvadd a 1)} {(bvsub a 1)} {(bvmul (bvadd a 1) (bvsub a 1))} {(bvmul a a)} {(bvsub (bvmul a a) 1)}"
WIDE = [f"{{(bit:{i} (bvxor {x} (bvnot {y})))}}" for i in range(3) for x, y in ("ab", "ac")]
ONE_ROW = " ".join(f"-{{(bit:{i} a)}} {{(bit:{i} b)}} {{(bit:{i} c)}}" for i in range(3)) + " -{(bit:3 a)} {p} -{true}"
ACCEPTED = [
    f"gate -{AND} {A0} : {AND}",
    f"gate -{A0} -{B0} {CARRY} : {CARRY}",
    f"gate -{SUM} {A1} {B1} {CARRY} : {SUM}",
    f"gate -{SUM} {A1} {B1} {A0} : {CARRY} {SUM}",
    f"gate -{SUM} {A1} {B1} {A0} : {SUM} {CARRY}",
    f"gate -{{p}} -{A0} {{(bit:0 (ite p a b))}} : {{(bit:0 (ite p a b))}}",
    "gate -{(bit:3 a)} {(bit:3 b)} {(bvslt a b)} : {(bvslt a b)}",
    "gate -{(bit:3 a)} {(bit:3 b)} {(bvuge a b)} : {(bvuge a b)}",
    f"gate -{{(= p (bit:0 a))}} -{{p}} {A0} : {{(= p (bit:0 a))}}",
    f"gate {{true}} : {' '.join(WIDE)} {{(bit:3 (bvand a a))}}",
    "define {(= (bvand a 3) (zero_extend:2 (extract:1:0 a)))} : {(= (bvand a 3) (zero_extend:2 (extract:1:0 a)))}",
    "define {(= (bvadd a 0) a)} : {(= (bvadd a 0) a)}",
    "polynomial {(= (bvmul (bvadd a 0) 0) (bvmul b 0))} : {(bvadd a 0)} {(bvmul (bvadd a 0) 0)} {(bvmul b 0)}",
    "define -{(= (bvshl a 1) 5)} : {(= (bvshl a 1) 5)}",
    f"define -{{(= a 1)}} {A0} : {{(= a 1)}}",
    "define {(= (bv:1:2) d)} -{(bit:0 d)} {(bit:1 d)} : {(= (bv:1:2) d)}",
    "define -{(= a b)} -{(bit:2 (bvxor a b))} : {(= a b)}",
    "define -{(= b a)} -{(bit:2 (bvxor b a))} : {(= b a)}",
    "define {(= (ite p (bv:1:1) (bv:0:1)) (bv:1:1))} -{p} : {(= (ite p (bv:1:1) (bv:0:1)) (bv:1:1))}",
    "define {(= (bvudiv 7 0) 15)} : {(bvudiv 7 0)}",
    "define {(= (bvudiv a 4) (bvlshr a 2))} : {(bvudiv a 4)}",
    "define {(= (bvurem a 4) (bvand a 3))} : {(bvurem a 4)}",
    "define {(= (bvurem a 1) (bvand a 0))} : {(bvurem a 1)}",
    "define {(= (bvudiv a 9) (zero_extend:3 (ite (bvuge (zero_extend:0 (extract:3:0 a)) 9) (bv:1:1) (bv:0:1))))}"
    " : {(bvudiv a 9)}",
    "define {(or (= b 0) (bvule (bvudiv a b) a))} : {(bvudiv a b)}",
    "define {(= (bvult a b) (< (ubv_to_int a) (ubv_to_int b)))} : {(bvult a b)}",
    "define {(= (bvslt a b) (< (sbv_to_int a) (sbv_to_int b)))} : {(bvslt a b)}",
    "define {(bvslt 8 7)} : {(bvslt 8 7)}",
    "define -{(bvult 8 7)} : {(bvult 8 7)}",
    "define {(= (bvneg a) (bvsub 0 a))} : {(bvneg a)}",
    "define {(= (ubv_to_int (int_to_bv:4 n)) (mod n +16))} : {(int_to_bv:4 n)}",
    "define {(= (sbv_to_int e) (+ (ite (= (extract:0:0 e) (bv:1:1)) +-1 +0)))} : {(sbv_to_int e)}",
    "polynomial {(= (bvmul a b) (bvmul b a))} : {(bvmul a b)} {(bvmul b a)}",
    f"polynomial {{(= (bvmul (bvadd a 1) (bvsub a 1)) (bvsub (bvmul a a) 1))}} : {SQUARE}",
    "polynomial {(= (bvneg a) (bvadd (bvnot a) 1))} : {(bvneg a)} {(bvnot a)} {(bvadd (bvnot a) 1)}",
    "polynomial {(= (bvshl a 2) (bvmul a 4))} : {(bvshl a 2)} {(bvmul a 4)}",
    "polynomial {(= (bvshl a 9) 0)} : {(bvshl a 9)}",
    "polynomial {(= (bvshl a b) (bvmul a (bvshl 1 b)))} : {(bvshl a b)} {(bvmul a (bvshl 1 b))}",
    "polynomial -{(= (bvadd a 1) a)} : {(bvadd a 1)}",
    "polynomial -{(= 1 2)}",
    "polynomial {(= (bvmul a 15) (bvneg a))} : {(bvmul a 15)} {(bvneg a)}",
    "polynomial -{(= (bvmul a 15) 0)} {(= a 0)} : {(bvmul a 15)}",
    "polynomial {(= (bvand a a) a)} : {(bvand a a)}",
    "polynomial {(= (bvor a (bvand b a)) a)} : {(bvand b a)} {(bvor a (bvand b a))}",
    "polynomial {(= (bvxor (bvnot a) a) 15)} : {(bvnot a)} {(bvxor (bvnot a) a)}",
    "polynomial {(= (bvand (bvand a 3) 6) (bvand 2 a))} : {(bvand a 3)} {(bvand (bvand a 3) 6)} {(bvand 2 a)}",
    "polynomial -{(= (bvadd a c) (bvadd b c))} {(= a b)} : {(bvadd a c)} {(bvadd b c)}",
    "polynomial -{(= (bvadd a c) (bvadd b c))} {(= b a)} : {(bvadd b c)} {(bvadd a c)}",
    "polynomial -{(= (bvneg a) (bvneg b))} {(= a b)} : {(bvneg a)} {(bvneg b)}",
]
REJECTED = {
    "false in a row": [
        f"gate {ONE_ROW} : {' '.join(WIDE)} {{(bit:3 (bvand a a))}}",
        f"gate {AND} {A0} : {AND}",
        f"gate -{AND} {A1} : {AND}",
        f"gate -{AND} {A0}",
        f"gate -{{(bit:0 (bvor a b))}} {A0} : {{(bit:0 (bvor a b))}}",
        f"gate -{SUM} {A1} {B1} : {SUM}",
        f"gate -{SUM} {A1} {B1} {A0} : {SUM}",
        f"gate -{{(bit:1 (bvsub a b))}} {A1} {B1} {CARRY} : {{(bit:1 (bvsub a b))}}",
        f"gate {{p}} -{A0} {{(bit:0 (ite p a b))}} : {{(bit:0 (ite p a b))}}",
        "gate -{(bit:3 a)} {(bit:3 b)} {(bvult a b)} : {(bvult a b)}",
        "gate {(bvult a a)} : {(bvult a a)}",
        f"gate -{{(= p (bit:0 a))}} {{p}} {A0} : {{(= p (bit:0 a))}}",
        "gate -{(bit:3 (bvand a three))} : {(bit:3 (bvand a three))}",
        f"gate : {SUM} {SUM} {CARRY}",
    ],
    "no gate": [
        f"gate {A0} : {term}" for term in (A0, "{p}", "{a}", "{(= a b)}", "{(bit:0 (bvmul a b))}", "{(bvuaddo a b)}")
    ],
    "more than 10 inputs": [f"gate {{true}} : {' '.join(WIDE)} {{(bit:3 (bvand a b))}}"],
    "not in the definition": [
        "define {(= (bvand a 7) (zero_extend:2 (extract:1:0 a)))} : {(= (bvand a 7) (zero_extend:2 (extract:1:0 a)))}",
        "define {(= (bvshl a b) a)} : {(= (bvshl a b) a)}",
        "define {(= three 3)} : {(= three 3)}",
        "define -{(= (bvshl a 1) 4)} : {(= (bvshl a 1) 4)}",
        "define -{(= a a)} : {(= a a)}",
        f"define -{{(= a 1)}} -{A0} : {{(= a 1)}}",
        f"define -{{(= a 1)}} {A1} : {{(= a 1)}}",
        f"define -{{(= a 1)}} {A0} {{p}} : {{(= a 1)}}",
        f"define {A0} : {{(= a 1)}}",
        f"define -{{(= a 1)}} -{A1} {{p}} : {{(= a 1)}}",
        "define {(= (bv:1:2) d)} -{(bit:0 d)} : {(= (bv:1:2) d)}",
        "define -{(bit:0 d)} {(bit:1 d)} : {(= (bv:1:2) d)}",
        "define -{(= a b)} -{(bit:2 (bvxor a c))} : {(= a b)}",
        "define {(= n +1)} : {(= n +1)}",
        "define {(= (bvudiv 7 0) 0)} : {(bvudiv 7 0)}",
        "define {(= (bvudiv a 6) (bvlshr a 2))} : {(bvudiv a 6)}",
        "define {(= (bvudiv a 0) (bvlshr a 0))} : {(bvudiv a 0)}",
        "define {(= (bvsdiv a 4) (bvlshr a 2))} : {(bvsdiv a 4)}",
        "define {(= (bvurem a 3) (bvand a 3))} : {(bvurem a 3)}",
        "define {(= (bvurem a 4) (bvand a 4))} : {(bvurem a 4)}",
        "define {(= (bvadd three 1) 4)} : {(bvadd three 1)}",
        "define {(bvult 8 7)} : {(bvult 8 7)}",
        "define -{(bvslt 8 7)} : {(bvslt 8 7)}",
        "define {(or (= a 0) (bvule (bvudiv a b) a))} : {(bvudiv a b)}",
        "define {(or (= b 0) (bvule (bvudiv a b) a))} : {(bvadd a b)}",
        "define {(= (bvslt a b) (< (ubv_to_int a) (ubv_to_int b)))} : {(bvslt a b)}",
        "define {(= (bvult a b) (< (ubv_to_int b) (ubv_to_int a)))} : {(bvult a b)}",
        "define {(= (bvult a b) (< (sbv_to_int a) (sbv_to_int b)))} : {(bvult a b)}",
        "define {(= (bvsle a b) (< (sbv_to_int a) (sbv_to_int b)))} : {(bvsle a b)}",
        "define {(= (ubv_to_int 3) +3)} : {(ubv_to_int 3)}",
        "define {(bvult a 7)} : {(bvult a 7)}",
        "define {(= (bvneg a) (bvsub a 0))} : {(bvneg a)}",
        "define -{(= (bvneg a) (bvsub 0 a))} : {(bvneg a)}",
        "define {(= (bvnot a) a)} : {(bvnot a)}",
        "define {(= (ubv_to_int (int_to_bv:4 n)) n)} : {(int_to_bv:4 n)}",
        "define {(= (ubv_to_int (int_to_bv:4 n)) (mod n +8))} : {(int_to_bv:4 n)}",
        "define {(= (ubv_to_int e) (+ (ite (= (extract:0:0 e) (bv:1:1)) +-1 +0)))} : {(ubv_to_int e)}",
        "define {(= 1 1)} : {1}",
    ],
    "no identity": [
        "polynomial {(= (bvmul a b) (bvmul b a))} : {(bvmul a b)}",
        "polynomial {(= (bvmul a b) (bvmul b c))} : {(bvmul a b)} {(bvmul b c)}",
        "polynomial {(= (bvmul a a) a)} : {(bvmul a a)}",
        "polynomial {(= (bvsub a b) (bvsub b a))} : {(bvsub a b)} {(bvsub b a)}",
        "polynomial {(= (bvneg a) (bvnot a))} : {(bvneg a)} {(bvnot a)}",
        "polynomial {(= (bvshl a 3) 0)} : {(bvshl a 3)}",
        "polynomial {(= (bvshl a b) (bvmul a b))} : {(bvshl a b)} {(bvmul a b)}",
        "polynomial {(= three 3)}",
        "polynomial {(= (bvand a 1) a)} : {(bvand a 1)}",
        "polynomial {(= (bvor a b) (bvxor a b))} : {(bvor a b)} {(bvxor a b)}",
        "polynomial {(= (bvxor 1 1) 2)} : {(bvxor 1 1)}",
        "polynomial -{(= (bvor a 1) a)} : {(bvor a 1)}",
        "polynomial -{(= (bvadd a 0) a)} : {(bvadd a 0)}",
        "polynomial -{(= (bvadd (bvadd a 8) 8) a)} : {(bvadd a 8)} {(bvadd (bvadd a 8) 8)}",
        "polynomial -{(= (bvadd a 1) b)} : {(bvadd a 1)}",
        "polynomial -{(= 0 0)}",
        "polynomial -{(= (bvmul a 2) (bvmul b 2))} {(= a b)} : {(bvmul a 2)} {(bvmul b 2)}",
        "polynomial {(= (bvneg a) (bvneg b))} {(= a b)} : {(bvneg a)} {(bvneg b)}",
        "polynomial -{(= (bvneg a) (bvneg b))} -{(= a b)} : {(bvneg a)} {(bvneg b)}",
    ],
    "words of one width": [
        "polynomial",
        "polynomial {p}",
        "polynomial {(= a a)} {p}",
        "polynomial {(= n n)}",
        "polynomial -{(= (bv:0:2) (bv:0:2))} {(= 0 4)}",
        "polynomial {(= a a)} : {(bvadd d d)}",
    ],
    "no operation of the ring": [
        *[
            f"polynomial {{(= a a)}} : {{(bvxor a b)}} {{({term})}}"
            for term in ("bvneg a", "bvmul a b", "bvshl a 1", "bvsub a b")
        ],
        "polynomial {(= a a)} : {(bvudiv a b)}",
        "polynomial {(= (bvor a b) (bvadd a b))} : {(bvor a b)} {(bvadd a b)}",
    ],
    "malformed kind of term": [
        f"gate {{true}} : {{{term}}}"
        for term in [
            *("bv:16:4", "bv:01:4", "bv:1", "(bv:1:4 a)", "(bit:4 a)", "(bit:0 p)", "(bvadd a d)", "(bvadd a)"),
            *("bv::4", "(bvadd:1 a b)", "(bvult a d)", "(bvneg a a)", "(bvnand a)", "(bvnand a d)", "(extract:4:0 a)"),
            *("(extract:1:2 a)", "(concat a p)", "(int_to_bv:4 a)", "(ubv_to_int n)", "(bv2nat a)", "(bvnot p)"),
        ]
    ],
    "width of a bit-vector": [f"gate : {{{term}}}" for term in ("bv:0:0", "(repeat:0 a)", "(zero_extend:131069 a)")],
    "unknown or malformed record": ["gates {true}"],
}


@pytest.mark.parametrize("step", ACCEPTED)
def test_a_valid_step_is_accepted(step):
    assert judge(step) == "accepted"


@pytest.mark.parametrize(("reason", "step"), [(reason, step) for reason, steps in REJECTED.items() for step in steps])
def test_a_near_miss_is_rejected(reason, step):
    assert reason in judge(step)


def test_a_product_that_would_exhaust_memory_is_rejected():
    records = "term 1 const a BitVec:4\n" + "".join(f"term {k + 1} bvmul {k} {k}\n" for k in range(1, 19))
    step = f"term 20 = 1 1\npolynomial 1 20 : {' '.join(map(str, range(2, 20)))}\nunknown\n"
    assert "limit of 100000 factors" in outcome(DECLARATIONS + "(check-sat)", START + records + step)


def test_too_many_wires_are_rejected(monkeypatch):
    monkeypatch.setattr(rules, "WIRES", 7)
    assert "limit of 7 bits" in judge(f"gate -{AND} {A0} : {AND}")
    monkeypatch.setattr(rules, "WIRES", 8)
    assert judge(f"gate -{AND} {A0} : {AND}") == "accepted"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("#xA5", "#b10100101"),
        ("(_ bv21 4)", "#x5"),
        ("(bvsub a b c)", "(bvsub (bvsub a b) c)"),
        ("(concat a d e)", "(concat (concat a d) e)"),
        ("(bvsmod_i a b)", "(bvsmod a b)"),
        ("((_ int2bv 3) (bv2nat a))", "((_ int_to_bv 3) (ubv_to_int a))"),
        (f"(_ bv0 {limits.WIDTH})", "#x" + "0" * (limits.WIDTH // 4)),
    ],
    ids=lambda text: text[:30],
)
def test_two_spellings_are_one_term(written, meant):
    replay = Replay(f"{DECLARATIONS}(define-const x Bool (= {written} {meant}))(check-sat)".encode())
    assert replay.advance()
    assert len(set(replay.terms.arguments[replay.problem.scope.constants["x"]])) == 1


@pytest.mark.parametrize(
    ("commands", "reason"),
    [
        *[
            (f"(assert (= a {term}))", "cannot take")
            for term in ("(bvadd a d)", "(bvnand a b c)", "((_ extract 4 1) a)")
        ],
        *[
            (f"(assert (= a {term}))", "unsupported")
            for term in ("(carry a b)", "((_ bit 0) a)", "(_ bv 1 4)", "#b", "#xg")
        ],
        *[(f"(assert (= a {term}))", "unsupported") for term in ("(_ bv1 4 4)", "((_ bv1 4) a)", "(_ bv1x 4)")],
        *[(f"(assert (= a {term}))", "unsupported") for term in ("(#x1 a)", "#b0120", "#x_1", "bv1")],
        *[(f"(assert (= a {term}))", "unsupported") for term in ("(_ ext1 4)", "(_ =x1 4)", "bv:5:4")],
        ("(assert (bvult a d))", "cannot take"),
        ("(assert (= a (|extract:3:0| a)))", "unsupported"),
        ("(assert (= a ((_ bvadd 1) a b c)))", "cannot take"),
        ("(declare-const x (_ BitVec 0))", "width"),
        (f"(declare-const x (_ BitVec {limits.WIDTH + 1}))", "width"),
        ("(assert (= a (_ bv1 99999999999999999999)))", "width"),
        ("(declare-const x (_ BitVec 1 1))", "unsupported"),
        ("(declare-const x ((_ BitVec 1) Int))", "unsupported"),
        ("(declare-const x (_ BitVecs 1))", "unsupported"),
        *[(f"(set-logic QF_BV)(declare-const {name} Bool)", "by the logic") for name in ("bvsge", "bvor", "bvsmod")],
        ("(set-logic QF_BV)(declare-sort concat 0)(declare-const bvuaddo Bool)(declare-const carry Bool)", "unknown"),
    ],
)
def test_what_a_script_may_not_say(commands, reason):
    assert reason in outcome(DECLARATIONS + commands + "(check-sat)", START + "unknown\n")


@pytest.mark.parametrize(
    ("value", "result"), [("15", "sat"), ("0", "false"), ("31", "no value"), ("-1", "no value"), ("16", "no value")]
)
def test_a_value_lies_within_its_width(value, result):
    problem = DECLARATIONS + "(assert (= (bvadd a #x1) ((_ int2bv 4) (- 16))))(check-sat)"
    assert result in outcome(problem, f"{START}value a {value}\nmodel\n")


@pytest.mark.parametrize("name", sorted(operators.BINARY))
def test_a_literal_argument_changes_no_value(name):
    """It shortens the definition, and has gates pass wires on."""
    terms = Terms()
    symbol, circuit = "a BitVec:4", rules.Circuit(terms)
    for b, order in product(range(16), [1, -1]):
        parts, model = (terms.apply(symbol, ()), operators.literal(terms, b, 4))[::order], Model(terms)
        term = terms.apply(name, parts)
        defined = operators.definition(terms, name, *parts) or term
        bits = [circuit.literal(wire) for wire in circuit.wires(term)]
        for a in range(16):
            model.tables = {symbol: {(): a}}
            found = model.evaluate([term, defined, *map(abs, bits)])
            wired = sum((found[abs(bit)] == (bit > 0)) << i for i, bit in enumerate(bits))
            assert found[term] == found[defined] == wired


def test_a_declared_function_with_the_name_of_an_operator_has_no_definition():
    records = "function 1 bvadd_ BitVec:4 BitVec:4\nterm 1 bv:3:4\nterm 2 apply 1 1\nterm 3 = 1 2\ndefine 1 3 : 2\n"
    assert "not in the definition" in outcome(DECLARATIONS + "(check-sat)", START + records + "unknown\n")


@pytest.mark.parametrize(("most", "result"), [(12, "accepted"), (11, "limit of 11 factors")])
def test_the_limit_on_a_product_counts_the_factors_of_its_monomials(monkeypatch, most, result):
    monkeypatch.setattr(rules, "MOST_FACTORS", most)
    listed = "{(bvadd a b)} {(bvadd (bvadd a b) c)} {(bvmul (bvadd a b) (bvadd (bvadd a b) c))}"
    assert result in judge(f"polynomial {{(= a a)}} : {listed}")
