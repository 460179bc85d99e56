; x has only lower bounds, so it goes with its constraints. Then so does y. With --method fourier-motzkin no two
; bounds are paired until only z is left.
(set-info :status sat)
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(declare-const z Real)
(assert (! (>= (* 8 x) (* 7 y)) :named x-above-y))
(assert (! (>= x 3) :named x-least))
(assert (! (>= y z) :named y-above-z))
(assert (! (>= z 10) :named z-least))
(assert (! (<= z 20) :named z-most))
(check-sat)
