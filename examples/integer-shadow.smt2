; A triangle with no lattice point. Its real shadow on y is [1/3, 3/4], which holds no integer;
; that on x is [2/3, 2], which does.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (<= (* 2 y) x) :named left))
(assert (! (>= (* 8 y) (+ 2 x)) :named floor))
(assert (! (<= (* 2 y) (- 3 x)) :named right))
(check-sat)
