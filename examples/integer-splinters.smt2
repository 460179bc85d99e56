; A parallelogram with no lattice point (Pugh, 1991). The Omega test needs its splinters to see that.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (<= 27 (+ (* 11 x) (* 13 y)) 45) :named sum))
(assert (! (<= (- 10) (- (* 7 x) (* 9 y)) 4) :named difference))
(check-sat)
