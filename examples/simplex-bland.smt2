; Under Bland's rule the simplex pivots twice: from (0, 0) through (2, 0) to the solution (1, 1).
(set-info :status sat)
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (! (>= (+ x y) 2) :named s1))
(assert (! (>= (- (* 2 x) y) 0) :named s2))
(assert (! (>= (+ (- x) (* 2 y)) 1) :named s3))
(check-sat)
