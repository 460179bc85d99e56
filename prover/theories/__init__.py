"""Decision procedures for conjunctions of atoms, each behind the interface of prover.sat.theory."""
