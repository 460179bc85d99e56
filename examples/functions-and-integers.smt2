; The integers are not convex: the bounds imply neither x = 1 nor x = 2, but one of the two holds, and either way
; congruence contradicts a disequality. Over the reals, x = 3/2 would satisfy it.
(set-info :status unsat)
(set-logic QF_UFLIA)
(declare-const x Int)
(declare-fun f (Int) Int)
(assert (! (<= 1 x 2) :named range))
(assert (! (not (= (f x) (f 1))) :named unlike-one))
(assert (! (not (= (f x) (f 2))) :named unlike-two))
(check-sat)
