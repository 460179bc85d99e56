; The left side is a multiple of 3, and 2 is not.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (= (+ (* 3 x) (* 3 y)) 2) :named total))
(check-sat)
