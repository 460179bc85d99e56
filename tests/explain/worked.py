"""The worked examples of a first course, each with the method that it belongs to."""

import shlex
from pathlib import Path

FOLDER = Path(__file__).parent / "lessons"

PRESENTS = """
two_kinds: p1 = 0 or p2 = 0 or p3 = 0
enough: p1 + p2 + p3 >= 100
variety: p1 >= 5 or p2 >= 5
favourite: p3 >= 10
minutes: p1 + 2 p2 + 5 p3 <= {}
cost: 3 p1 + 2 p2 + p3 <= 300
"""
JOB_SHOP = """
int a1, a2, b1, b2
start: a1 >= 0, b1 >= 0
order_a: a2 >= a1 + 2
order_b: b2 >= b1 + 3
machine1: a1 + 2 <= b1 or b1 + 3 <= a1
machine2: a2 + 1 <= b2 or b2 + 1 <= a2
deadline: a2 + 1 <= {0}, b2 + 1 <= {0}
"""
STATIONS = "\n".join(f"apart{k}: s{k} xor s{k % 5 + 1}" for k in range(1, 6))
PIGEONS = "p cnf 6 9\n1 2 0\n3 4 0\n5 6 0\n-1 -3 0\n-1 -5 0\n-3 -5 0\n-2 -4 0\n-2 -6 0\n-4 -6 0\n"
CLASSES = "a: x1 = x2\nb: x2 = x3\nc: x4 = x5\nd: x5 != x1\n"
DIFFERENCES = "a: x - y < 1\nb: y - z < 1\nc: z - x <= -1\n"
NARROW = "a: x + y >= 11/5\nb: x <= y + 1/2\nc: x >= 3y - 3\n"

# By name: the problem, its answer, and the method.
WORKED = {
    "learning": ("p cnf 6 8\n-1 2 0\n-1 3 5 0\n-2 4 0\n-3 -4 0\n1 5 -2 0\n2 3 0\n2 -3 0\n6 -5 0\n", "sat", "cdcl"),
    "programs": (
        "bool f, g, h\nprove (if !a && !b then h else if !a then g else f) iff (if a then f else if b then g else h)",
        "unsat",
        "cdcl",
    ),
    "multiplexer": ("(x1 & x2) | (!x1 & x3)", "sat", "bdd"),
    "stations": (STATIONS, "unsat", "cdcl"),
    "pigeons": (PIGEONS, "unsat", "cdcl"),
    "classes": (CLASSES, "sat", "congruence"),
    "congruence": (CLASSES + "e: f(x1) != f(x2)", "unsat", "congruence"),
    "farkas": ("a: x1 - x2 <= 0\nb: x1 - x3 <= 0\nc: -x1 + x2 + 2 x3 <= 0\nd: -x3 <= -1", "unsat", "fourier-motzkin"),
    "one-sided": ("8x >= 7y, x >= 3, y >= z, z >= 10, z <= 20", "sat", "fourier-motzkin"),
    "pivots": ("a: x + y >= 2\nb: 2x - y >= 0\nc: -x + 2y >= 1", "sat", "simplex"),
    "projection": ("x <= y + 10, y <= 15, y >= 20 - x", "sat", "fourier-motzkin"),
    "narrow": (NARROW, "sat", "fourier-motzkin"),
    "narrow-integers": ("int x, y\n" + NARROW, "unsat", "branch-and-bound"),
    "tightening": ("2x + y <= 2, y >= 4, x <= 3", "sat", "fourier-motzkin"),
    "differences": (DIFFERENCES, "sat", "difference"),
    "differences-integers": ("int x, y, z\n" + DIFFERENCES, "unsat", "difference"),
    "presents": (PRESENTS.format(180), "sat", "simplex"),
    "presents-139": (PRESENTS.format(139), "unsat", "simplex"),
    "presents-integers": ("int p1, p2, p3" + PRESENTS.format(139), "unsat", "branch-and-bound"),
    "job-shop": (JOB_SHOP.format(6), "sat", "difference"),
    "job-shop-late": (JOB_SHOP.format(9), "sat", "difference"),
    "job-shop-early": (JOB_SHOP.format(5), "unsat", "difference"),
    "half": ("int x, y\na: 2x = y\nb: y = 1", "unsat", "omega"),
    "thirds": ("int x, y\na: 3x + 3y = 2", "unsat", "omega"),
    "equations": ("int x, y\na: -3x + 2y = 0\nb: 3x + 4y = 3", "unsat", "omega"),
    "strip": ("int x, y\na: 1 <= 3x - 3y <= 2", "unsat", "omega"),
    "shadow": ("int x, y\na: 2y <= x\nb: 8y >= 2 + x\nc: 2y <= 3 - x", "unsat", "omega"),
    "splinters": ("int x, y\na: 27 <= 11x + 13y <= 45\nb: -10 <= 7x - 9y <= 4", "unsat", "omega"),
    "modulo": ("int x, y, z\n7x + 12y + 31z = 17\n3x + 5y + 14z = 7\n1 <= x <= 40\n-50 <= y <= 50", "sat", "omega"),
    "dark-shadow": ("int x, y\na: 3 <= 2x + 3y <= 14\nb: -4 <= 3x - 2y <= 7", "sat", "omega"),
    "cut": ("int x, y\na: 3x + 2y >= 6\nb: -3x + 2y >= 1\nc: y <= 4", "sat", "branch-and-bound"),
    "implied": ("a: 2x + y <= 2\nb: y >= 4\nc: x <= 3\nd: x - y <= 0\ne: x <= 7", "sat", "simplex"),
    "functions": ("int x, y, f(int)\na: x <= y\nb: y <= x\nc: f(x) != f(y)", "unsat", "auto"),
    "remainder": ("int x\na: x mod 2 = 1\nb: 2 <= x <= 2", "unsat", "omega"),
    "loop": ("int i, j\nrange: 1 <= i <= 10\nsame: j + i = j", "unsat", "omega"),
}

TERMS = {"price": "(a ? 3 : 0) + (b ? 2 : 1) + (a and c ? -1 : 0)"}
PROOFS = ["farkas", "differences-integers", "congruence", "presents-139", "strip", "half", "loop"]

# By the name of its golden file: a command, whose problem is one of the above or a file in lessons/.
LESSONS = {
    "tseitin": "explain diagram-of-tseitin-variables --trace",
    "cdcl": "explain learning --trace --decide -6,1",
    "dpll": "explain pigeons --trace --method dpll",
    **{
        f"cdcl-{heuristic}": f"explain learning --trace --decide -6,1 --heuristic {heuristic}"
        for heuristic in ("jeroslow-wang", "dlis", "vsids", "berkmin", "vmtf")
    },
    "bdd": "explain diagram-of-tseitin-variables --trace --method bdd --restrict x2=0",
    "bdd-order": "explain multiplexer --order x2,x3",
    "bdd-multi-terminal": "bdd price --trace --restrict a=1",
    "gauss": "explain gauss-hides-the-system --trace --method fourier-motzkin",
    "fourier-motzkin": "explain farkas --trace --method fourier-motzkin",
    "fourier-motzkin-one-sided": "explain one-sided --trace --method fourier-motzkin",
    "fourier-motzkin-projection": "explain narrow --trace --method fourier-motzkin",
    "fourier-motzkin-chosen": "explain projection --eliminate y",
    "simplex": "explain pivots --trace --method simplex",
    "simplex-chosen": "explain pivots --pivot s3:y",
    "simplex-strict": "explain differences --trace --method simplex",
    "branch-and-bound": "explain branch-value-jumps --trace --method branch-and-bound",
    "branch-and-bound-chosen": "explain narrow-integers --branch x>=2 --all-steps",
    "branch-and-bound-endless": "explain branching-never-shown --depth 4",
    "gomory": "explain gomory --cut x3",
    "gomory-plane": "explain cut --cut y",
    "omega-gcd": "explain omega-never-shown --trace --method omega",
    "omega-modulo": "explain modulo --trace --method omega",
    "omega-real-shadow": "explain shadow --eliminate y",
    "omega-dark-shadow": "explain dark-shadow --trace --method omega",
    "omega-splinters": "explain splinters --trace --method omega",
    "difference": "explain no-bellman-ford --trace --method difference",
    "difference-cycle": "explain differences-integers --trace --method difference",
    "congruence": "explain congruence --trace --method congruence",
    "lazy-full": "explain decides-twice --trace --lazy full",
    "lazy-less": "explain decides-twice --trace",
    "preprocessing": "explain implied --preprocess",
    "ackermann": "explain functions --trace",
    "definitions": "explain remainder --trace",
}


def arguments_of(command, folder):
    """The words of a command, with its problem as a file."""
    verb, name, *options = shlex.split(command)
    path = FOLDER / f"{name}.txt"
    if not path.exists():
        path = folder / name
        path.write_text(TERMS.get(name) or WORKED[name][0], "utf-8")
    return [verb, str(path), *options]
