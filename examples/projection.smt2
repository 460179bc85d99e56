; `refute project examples/projection.smt2 --onto x` prints 5 <= x <= 25.
(set-info :status sat)
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (! (<= x (+ y 10)) :named lead))
(assert (! (<= y 15) :named cap))
(assert (! (>= y (- 20 x)) :named total))
(check-sat)
