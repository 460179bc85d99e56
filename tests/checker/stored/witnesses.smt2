(declare-fun w (Real) Real)
(assert (forall ((r Real)) (<= r (w r))))
(assert (exists ((n Int) (m Int)) (and (< (w n) (+ m 1)) (< m n))))
(check-sat)
