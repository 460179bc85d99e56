(declare-const a (_ BitVec 3))
(assert (or (distinct (bvudiv a #b010) (bvlshr a #b001)) (= (bvurem a #b100) #b111) (= (bvudiv a #b111) #b011)))
(check-sat)
