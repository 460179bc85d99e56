; With --method fourier-motzkin, preprocessing tightens x <= 3 to x <= -1, from the row and the bound on y.
(set-info :status sat)
(set-logic QF_LRA)
(declare-const x Real)
(declare-const y Real)
(assert (! (<= (+ (* 2 x) y) 2) :named row))
(assert (! (>= y 4) :named y-least))
(assert (! (<= x 3) :named x-most))
(check-sat)
