import pytest
import z3

from prover.errors import InputError
from prover.formats.linear.lp import read_lp
from prover.formats.linear.mps import read_mps
from prover.formats.source import from_bytes
from tests.formats.translated import answer, equivalent, formula, translated

x, y, w = z3.Reals("x y w")
k = z3.Int("k")


def lp(rows, rest=""):
    return f"Minimize\n obj: x + [ x ^ 2 ] / 2\nSubject To\n{rows}\n{rest}\nEnd\n"


def mps(kind="N", rest="", columns=" x r 1"):
    return f"NAME\nOBJSENSE\n MAX\nROWS\n N obj\n {kind} r\nCOLUMNS\n{columns}\n{rest}\nENDATA\n"


def texts(translation):
    return {constraint.label: constraint.text for constraint in translation.constraints}


@pytest.mark.parametrize(
    ("rows", "meaning"),
    [
        ("a: -x + 2.5y\n - .1 x < 1e1", -x + 5 * y / 2 - x / 10 <= 10),
        ("x => 1\n- y =< -\n 2\n3 x + -1 y + 1 = 0", z3.And(x >= 1, y >= 2, 3 * x - y + 1 == 0)),
        ("r: -1 <= x - y <= 2 s: 5 >= y", z3.And(x - y >= -1, x - y <= 2, y <= 5)),
        ("-inf <= x + y <= 2\n x <= +Infinity", x + y <= 2),
        ("x = 1 -> y >= 3", z3.Implies(x == 1, y >= 3)),
        ("x = 1 <-> y >= 3", (x == 1) == (y >= 3)),
        ("x = 0 <- y >= 3\n x <-1", z3.And(z3.Implies(y >= 3, x == 0), x <= -1)),
        ("on-peak: x <= 1e30\n y >= -1e+100\nLazy Constraints 3\n y <= 2", y <= 2),
        ("empty: >= 1\n y >= 0", z3.BoolVal(False)),
        ("x >= 1\nLazy Constraints\n y >= 1\nUser Cuts\n y >= 2", z3.And(x >= 1, y >= 1)),
    ],
)
def test_lp_rows(rows, meaning):
    assert equivalent(formula(translated(lp(rows, "bounds\n x free\n y FREE"))), meaning)


@pytest.mark.parametrize(
    ("sections", "meaning"),
    [
        ("", x >= 0),
        ("Bounds\n x <= 4", z3.And(x >= 0, x <= 4)),
        ("Bounds\n -inf <= x <= 1e30", z3.BoolVal(True)),
        ("Bounds\n 4 >= x >= -1\n 2 = y", z3.And(x >= -1, x <= 4, y == 2)),
        ("Bounds\n x <= -1", z3.BoolVal(False)),
        ("Binaries\n k", z3.And(x >= 0, k >= 0, k <= 1)),
        ("Bounds\n k >= 1\nbin k", z3.And(x >= 0, k == 1)),
        ("Bounds\n k <= 1.5\nGenerals\n k", z3.And(x >= 0, k >= 0, k <= 1)),
        ("Bounds\n 2 <= x <= 3\nSemi-Continuous\n x", z3.Or(x == 0, z3.And(x >= 2, x <= 3))),
        ("SOS\n s: S2:: x:1 w:3 y:2", z3.And(x >= 0, y >= 0, w >= 0, z3.Or(x == 0, w == 0))),
        ("SOS\n S1:: x:1 y:2 w:3", z3.And(x >= 0, y >= 0, w >= 0, z3.AtMost(x > 0, y > 0, w > 0, 1))),
    ],
)
def test_lp_columns(sections, meaning):
    assert equivalent(formula(translated(lp("", sections))), meaning)


def test_lp_variables_may_be_named_like_keywords():
    translation = translated(lp("end + max >= 1\nbounds: st +\nbin\n >= 2\ngen <= 3\n.a|b + x[1,2] + e1 + and >= 4"))
    assert list(translation.variables.values()) == [
        "x",
        "end",
        "max",
        "st",
        "bin",
        "gen",
        ".a|b",
        "x[1,2]",
        "e1",
        "and",
    ]
    assert translation.variables["_.a_b"] == ".a|b"
    assert answer(translation) == "sat"


def test_rows_keep_their_names_lines_and_scale():
    translation = translated(lp(" x: -4 x - 0.2 y >= 6\n 1 <= y <= 2\n c2: y = 1", "Bounds\n y <= 7"))
    assert [(each.name, each.label, each.text, each.line) for each in translation.constraints] == [
        ("x_2", "x", "-4 x - 0.2 y >= 6", 4),
        ("c2.lower", "c2.lower", "y >= 1", 5),
        ("c2.upper", "c2.upper", "y <= 2", 5),
        ("c2", "c2", "y = 1", 6),
        ("x.lower", "x.lower", "x >= 0", 2),
        ("y.lower", "y.lower", "y >= 0", 4),
        ("y.upper", "y.upper", "y <= 7", 8),
    ]
    assert "(>= (+ (* (- 4.0) x) (* (- 0.2) y)) 6.0)" in translation.script
    assert "objective is ignored" in translation.notes[0]


@pytest.mark.parametrize(
    ("sections", "integers", "binaries"),
    [
        ("Generals\n bin\n end\nBinaries\n gen y\nEnd", "bin end", "gen y"),
        ("gen\n bin\nbin\n gen\nend", "bin", "gen"),
        ("bin\ngen\n y\nend", "y", ""),
        ("Generals\ny\nend\nBinaries\ngen\nEnd", "y end", "gen"),
    ],
)
def test_layout_tells_headings_from_variables(sections, integers, binaries):
    text = f"min\n obj:\n  bin\n  + 2\n  st\nst\n c: 3\n  gen + y + end >= 1\n{sections}"
    columns = read_lp(from_bytes(text.encode())).columns
    assert list(columns) == ["bin", "st", "gen", "y", "end"]
    assert {name for name in columns if columns[name].integer} == {*integers.split(), *binaries.split()}
    assert {name for name in columns if columns[name].upper == 1} == set(binaries.split())


@pytest.mark.parametrize(
    ("read", "text", "name", "maximise", "terms", "warnings"),
    [
        (read_lp, "Maximize\n gain: 2 x - y + 3\nEnd", "gain", True, [(2, "x"), (-1, "y"), (3, None)], 0),
        (read_lp, "min\nst\n x >= 1\nEnd", "", False, [], 0),
        (read_mps, mps(rest="RHS\n obj 4", columns=" x obj 2"), "obj", True, [(2, "x"), (-4, None)], 1),
        (read_mps, mps(rest="OBJNAME r\nOBJSENSE MIN"), "r", False, [(1, "x")], 0),
        (read_mps, "*SENSE:Maximize\n" + mps().replace("OBJSENSE\n MAX\n", ""), "obj", True, [], 1),
    ],
)
def test_the_objective_is_kept(read, text, name, maximise, terms, warnings):
    objective = read(from_bytes(text.encode())).objective
    assert (objective.name, objective.maximise, objective.quadratic) == (name, maximise, False)
    assert [(factor, column and column.name) for factor, column in objective.terms] == terms
    assert len(objective.warnings) == warnings


def test_a_quadratic_objective_is_marked():
    assert read_lp(from_bytes(lp("").encode())).objective.quadratic
    assert read_mps(from_bytes(mps(rest="QUADOBJ\n x x 1").encode())).objective.quadratic


@pytest.mark.parametrize(
    ("marked", "cause", "meaning"),
    [
        (lp("@x <= 1e25"), "is no limit", x >= 0),
        (lp("@x >= 1e30"), "is read as a number", x >= 10**30),
        (lp("@x + 2 >= 3"), "a constant beside", x >= 1),
        (lp("", "Bounds\n x <= 5\n@ x free"), "keeps an earlier upper bound", x <= 5),
        (lp("", "Bounds\n k <= 5\nBinary\n@ k"), "wider bounds", z3.And(x >= 0, k >= 0, k <= 1)),
        (lp("", "Bounds\n@ X = 0\n X >= -inf\n X <= inf"), "case-sensitive", x >= 0),
        (lp("", "Bounds\n k free\nGeneral\n@ bin\n k"), "read as a heading", z3.And(x >= 0, k >= 0, k <= 1)),
        (lp("", "General\n k\n@Binarys"), "a heading would", z3.And(x >= 0, k >= 0, z3.Int("Binarys") >= 0)),
        (lp("", "SOS\n S2:: x:1\n@ y:1"), "equal weights", z3.And(x >= 0, y >= 0)),
        (lp("", "SOS\n S1:: x:1\n@ x:2"), "twice", x >= 0),
        (lp("") + "@x >= 1", "after 'End'", x >= 0),
        (mps() + "@BOUNDS", "after ENDATA", x >= 0),
        (mps(rest="BOUNDS\n@ UP b x -2"), "negative upper bound", x <= -2),
        (mps(rest="BOUNDS\n UP b x 2\n@ FR b x"), "the later is used", z3.BoolVal(True)),
        (mps(rest="BOUNDS\n FR b x\n@ UP other x 1"), "only the first set", z3.BoolVal(True)),
        (mps(rest="BOUNDS\n LO b x 2\n@ SC b x 0"), "semi-continuous bound of 0", x == 0),
    ],
)
def test_a_doubtful_reading_has_a_warning(marked, cause, meaning):
    translation = translated(marked.replace("@", ""))
    line = marked.partition("@")[0].count("\n") + 1
    assert [each for each in translation.warnings if each.startswith(f"line {line}: ") and cause in each]
    assert equivalent(formula(translation), meaning)


def test_a_long_lp_row():
    assert len(translated(lp(" + ".join(f"2 v{index}" for index in range(3000)) + " <= 1")).variables) == 3001


@pytest.mark.parametrize(
    ("kind", "span", "low", "high"),
    [("G", 2, 5, 7), ("G", -2, 5, 7), ("L", 2, 3, 5), ("L", -2, 3, 5), ("E", 2, 5, 7), ("E", -2, 3, 5), ("L", 0, 5, 5)],
)
def test_mps_ranges(kind, span, low, high):
    translation = translated(mps(kind, f"RHS\n r 5 obj 9\nRANGES\n set r {span}"))
    assert equivalent(formula(translation), z3.And(low <= x, x <= high))


@pytest.mark.parametrize(
    ("bounds", "meaning"),
    [
        ("LO b x -1.5D0", x >= -1.5),
        ("UP x 2", z3.And(x >= 0, x <= 2)),
        ("UP b x -2", x <= -2),
        ("LO b x 0\n UP b x -2", z3.BoolVal(False)),
        ("FX b x .1", 10 * x == 1),
        ("FR b x", z3.BoolVal(True)),
        ("MI x\n UP x 1e30", z3.BoolVal(True)),
        ("PL b x 0", x >= 0),
        ("UP b x 3 $ remark\n UP other x 1", z3.And(x >= 0, x <= 3)),
        ("LO b x 2\n SC b x 3", z3.Or(x == 0, z3.And(x >= 2, x <= 3))),
        ("BV b k", z3.And(k >= 0, k <= 1)),
        ("LI b k -2\n UI b k 4", z3.And(k >= -2, k <= 4)),
    ],
)
def test_mps_bounds(bounds, meaning):
    columns = " k r 1" if " k" in bounds else " x r 1"
    assert equivalent(formula(translated(mps("N", f"BOUNDS\n {bounds}", columns))), meaning)


@pytest.mark.parametrize(
    ("kind", "rest", "meaning"),
    [
        ("L", "RHS\n r Infinity", x >= 0),
        ("G", "RHS\n r 2\nRANGES\n r 1e30", x >= 2),
        ("E", "RHS\n r 2\nRANGES\n r -inf", z3.And(x >= 0, x <= 2)),
    ],
)
def test_mps_infinite_sides(kind, rest, meaning):
    translation = translated(mps(kind, rest))
    assert equivalent(formula(translation), meaning)
    assert translation.warnings == []


def test_mps_markers():
    columns = " m 'MARKER' 'INTORG'\n a r 1\n b r 1\n m 'MARKER' 'INTEND'\n c r 1"
    translation = translated(mps("N", "BOUNDS\n LO s b 1", columns))
    assert list(texts(translation).values()) == ["a >= 0", "a <= 1", "b >= 1", "c >= 0"]
    assert "b () Int)\n(declare-fun c () Real)" in translation.script
    assert translation.notes[-1].endswith("are 0 or 1: a")


def test_mps_sets_and_indicators():
    rest = "RHS\n r 3\nSOS\n S1 SOS s 1\n x 1\n s y:2\nINDICATORS\n IF r y 0"
    meaning = z3.And(x >= 0, y >= 0, z3.Or(x == 0, y == 0), z3.Implies(y == 0, x >= 3))
    assert equivalent(formula(translated(mps("G", rest, " x r 1\n y obj 1"))), meaning)


FIXED = """\
NAME          WITH SPACES
ROWS
 L  ROW 1
 G  ROW 2
COLUMNS
    COL A     ROW 1              2.5
              ROW 2              -1.
RHS
              ROW 1               4.   ROW 2               1.
BOUNDS
 MI BND 1     COL A
ENDATA
"""


def test_fixed_mps_names_may_hold_spaces():
    translation = translated(FIXED)
    assert texts(translation) == {"ROW 1": "2.5 COL A <= 4", "ROW 2": "-COL A >= 1"}
    assert answer(translation) == "sat"


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        (lp("x + @<= 1"), "expected '+' or '-', a number or a variable"),
        (lp("x + y\n@b: x <= 1"), "a relation"),
        (lp("2@,5 x <= 1"), "a comma inside a number"),
        (lp("x <= @1.2.3"), "malformed number"),
        (lp("x + @[ x * y ] <= 1"), "non-linear"),
        (lp("x @* y <= 1"), "non-linear"),
        (lp("x >= @2 y"), "variables on one side"),
        (lp("x >= @inf"), "infinite"),
        (lp("1 <= x @>= 0"), "a range reads"),
        (lp("@x = 2 -> y <= 1"), "indicator"),
        (lp("x = 1 <-> @0 <= y <= 1"), "one finite side"),
        (lp("x + 2 @inf <= 1"), "rename it"),
        (lp("x <= 1", "General\n @on-peak"), "a hyphen"),
        (mps("G", "RHS\n r @inf"), "infinite"),
        (mps(rest="OBJSENSE\n @LARGEST"), "MIN or MAX"),
        (mps(rest="SOS\n S1 s\n x 1\n @x"), "or none has"),
        (lp("x <= @1e99999999"), "limit"),
        (lp("x <= 1", "Bounds\n x <= @y"), "a number"),
        ("Minimize\n x\n @c: x <= 1\nEnd", "'Subject To'"),
        (mps("@X"), "a row's type"),
        (mps("L r\n G @r\n*"), "already declared"),
        (mps(columns=" x @s 1"), "'s' is not declared"),
        (mps(columns=" x r @1,5"), "a comma inside a number"),
        (mps(columns=" x r @nan"), "expected a number"),
        (mps(columns=" x r 1\n x @r 2"), "two entries"),
        (mps(rest="BOUNDS\n UP b @y 1"), "'y' does not appear"),
        (mps(rest="BOUNDS\n FR b @y"), "'y' does not appear"),
        (mps(rest="BOUNDS\n @UP b x"), "and a number"),
        (mps(rest="BOUNDS\n @XX b x 1"), "a bound type"),
        (mps(rest="@QCMATRIX r"), "non-linear"),
        (mps(rest="@GENCONS"), "unsupported section"),
        (FIXED.replace("  -1.", " @one."), "expected a number"),
    ],
)
def test_errors_point_at_their_cause(marked, cause):
    before = marked.partition("@")[0].split("\n")
    with pytest.raises(InputError) as caught:
        translated(marked.replace("@", ""))
    assert cause in caught.value.cause
    assert (caught.value.line, caught.value.column) == (len(before), len(before[-1]) + 1)


def test_a_file_that_is_cut_short_is_noticed():
    with pytest.raises(InputError, match="no ENDATA"):
        translated(FIXED.removesuffix("ENDATA\n"))
    assert any("no 'End'" in warning for warning in translated(lp("x <= 1").removesuffix("End\n")).warnings)
