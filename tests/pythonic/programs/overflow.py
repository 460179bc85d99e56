from z3 import *

a, b = BitVecs("a b", 4)
wide_a, wide_b = SignExt(4, a), SignExt(4, b)
prove(And(BVAddNoOverflow(a, b, True), BVAddNoUnderflow(a, b)) == (SignExt(4, a + b) == wide_a + wide_b))
prove(And(BVSubNoOverflow(a, b), BVSubNoUnderflow(a, b, True)) == (SignExt(4, a - b) == wide_a - wide_b))
prove(BVSubNoOverflow(a, b) == (wide_a - wide_b <= 7))
prove(BVMulNoOverflow(a, b, False) == ULT(ZeroExt(4, a) * ZeroExt(4, b), 16))
prove(BVMulNoUnderflow(a, b) == (wide_a * wide_b >= -8))
prove(BVAddNoOverflow(a, b, False) == UGE(a + b, a))
prove(BVSDivNoOverflow(a, b))
prove(BVSNegNoOverflow(a))
