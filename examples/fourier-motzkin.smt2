; With --method fourier-motzkin, removing x1 gives 2 x3 <= 0 and x2 + x3 <= 0, and the first contradicts x3 >= 1.
; The multipliers of the four constraints are 1, 0, 1 and 2.
(set-info :status unsat)
(set-logic QF_LRA)
(declare-const x1 Real)
(declare-const x2 Real)
(declare-const x3 Real)
(assert (! (<= (- x1 x2) 0) :named first))
(assert (! (<= (- x1 x3) 0) :named second))
(assert (! (<= (+ (- x1) x2 (* 2 x3)) 0) :named third))
(assert (! (<= (- x3) (- 1)) :named fourth))
(check-sat)
