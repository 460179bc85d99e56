"""The Refute prover."""
