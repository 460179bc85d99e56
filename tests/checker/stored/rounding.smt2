(declare-const x Real)
(assert (> (to_int x) x))
(check-sat)
