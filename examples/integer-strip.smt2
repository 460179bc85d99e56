; An endless strip between two lines of the lattice. Branching on x and y alone never ends here;
; dividing by 3 and rounding the bounds ends it at once.
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (<= 1 (- (* 3 x) (* 3 y))) :named low))
(assert (! (<= (- (* 3 x) (* 3 y)) 2) :named high))
(check-sat)
