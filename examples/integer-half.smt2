; The only real solution has x = 1/2.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (= (* 2 x) y) :named double))
(assert (! (= y 1) :named one))
(check-sat)
