; A loop over i from 1 to 10 that writes a[j + i] never overwrites a[j].
(set-info :status unsat)
(set-logic QF_LIA)
(declare-const i Int)
(declare-const j Int)
(assert (! (<= 1 i 10) :named in-loop))
(assert (! (= (+ j i) j) :named same-cell))
(check-sat)
