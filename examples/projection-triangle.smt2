; Onto y this triangle projects to 17/20 <= y <= 7/4. That leaves only y = 1 for an integer point, and then x would
; lie between 6/5 and 3/2.
(set-info :status sat)
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (! (>= (+ x y) (/ 11 5)) :named sum))
(assert (! (<= x (+ y (/ 1 2))) :named lead))
(assert (! (>= x (- (* 3 y) 3)) :named slope))
(check-sat)
