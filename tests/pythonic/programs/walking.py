from z3 import *


def variables(e):
    if is_const(e) and e.decl().kind() == Z3_OP_UNINTERPRETED:
        return {e}
    return set().union(*map(variables, e.children()))


def tree(e, depth=0):
    print(" " * depth, e.decl(), e.decl().name(), e.num_args(), e.sort(), is_add(e), is_int_value(e), is_bool(e))
    for child in e.children():
        tree(child, depth + 1)


x, y = Ints("x y")
e = Or(x + 2 * y >= 3, Not(Bool("p")), If(x != y, -x, x / 2) == 0)
tree(e)
print(sorted(map(str, variables(e))), e.arg(0).decl()(y, x), e.decl()(e.children()[:2]), is_app_of(e, Z3_OP_OR))
print(
    eq(x + y, x + y),
    eq(x + y, y + x),
    x in [y, x],
    {x + 1: "found"}[x + 1],
    e.arg(0).arg(0).arg(0).get_id() == x.get_id(),
)
print(Extract(3, 1, BitVec("w", 8)).params(), (x + y > 2).sexpr())
