; The triangle of projection-triangle.smt2, with its fractions cleared, holds no integer point.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (>= (+ (* 5 x) (* 5 y)) 11) :named sum))
(assert (! (<= (* 2 x) (+ (* 2 y) 1)) :named lead))
(assert (! (>= x (- (* 3 y) 3)) :named slope))
(check-sat)
