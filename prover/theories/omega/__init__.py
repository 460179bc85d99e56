"""The Omega test (Pugh): a complete procedure for conjunctions of bounds over integers and reals."""
