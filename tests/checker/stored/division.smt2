(declare-const i Int)
(assert (= i (- 7)))
(assert (> (div i 2) (- 4)))
(check-sat)
