; Each equation has integer solutions, but together they meet only at x = 1/3, y = 1/2.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (= (+ (* (- 3) x) (* 2 y)) 0) :named first))
(assert (! (= (+ (* 3 x) (* 4 y)) 3) :named second))
(check-sat)
