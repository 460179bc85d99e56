(declare-const i Int)
(declare-const j Int)
(assert (<= 1 (* 3 (- i j)) 2))
(check-sat)
