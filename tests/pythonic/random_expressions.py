"""Random expressions as Python source, which z3py and prover.pythonic can both run."""

PRELUDE = """
x, y, z = Ints("x y a_rather_long_name"); r, s = Reals("r speed"); p, q = Bools("p quite_true")
a, b = BitVecs("a byte", 4); A = Array("table", IntSort(), IntSort())
f = Function("f", IntSort(), IntSort()); g = Function("a_function_with_a_long_name", IntSort(), IntSort(), IntSort())
"""
LEAVES = {
    "I": "x; y; z; IntVal(0); IntVal(1); IntVal(-2); IntVal(6)",
    "R": "r; s; Q(1, 3); RealVal(-2)",
    "B": "p; q; p; q; BoolVal(True); BoolVal(False)",
    "W": "a; b; a; BitVecVal(0, 4); BitVecVal(15, 4); BitVecVal(2, 4)",
    "A": "A; K(IntSort(), 7)",
}
FORMS = {
    "I": """$I + $I; $I - $I; $I * $I; 2 * $I; $I / $I; $I % $I; -$I; $I ** 2; Sum($I, $I, $I); If($B, $I, $I); f($I);
        g($I, $I); $A[$I]; ToInt($R); BV2Int($W); $B + $I; $B * 3; $I + 1; Abs($I)""",
    "R": "$R + $R; $R - $I; $R * 0.5; $R / $R; $R * $R; -$R; ToReal($I); If($B, $R, 1)",
    "B": """$I == $I; $I != $I; $I < $I; $I <= $I; $I > 3; $I >= $I; $R < $R; $R == $I; $B == $B; $B != $B; And($B, $B);
        Or($B, $B, $B); Not($B); Implies($B, $B); Xor($B, $B); If($B, $B, $B); Distinct($I, $I, $I); $W == $W; $W < $W;
        $W != $W; ULE($W, $W); AtMost($B, $B, 1); PbEq([($B, 2), ($B, 3)], 3); IsInt($R)""",
    "W": """$W + $W; $W - $W; $W * $W; $W & $W; $W | $W; $W ^ $W; ~$W; -$W; $W << $W; $W >> $W; $W / $W; $W % $W;
        LShR($W, 1); URem($W, $W); Extract(5, 2, Concat($W, $W)); RotateLeft($W, 1); If($B, $W, 3); Int2BV($I, 4)""",
    "A": "Store($A, $I, $I)",
}
QUANTIFIED = {**FORMS, "B": FORMS["B"] + "; ForAll([x, z], $B); Exists(y, $B)"}


def source(random, sort, depth, forms=FORMS):
    form = random.choice((forms if depth and random.random() < 0.85 else LEAVES)[sort].split(";")).strip()
    first, *rest = form.split("$")
    return "(" + first + "".join(source(random, part[0], depth - 1, forms) + part[1:] for part in rest) + ")"


def names_of(module):
    names = {}
    exec(f"from {module} import *\n{PRELUDE}", names)
    return names
