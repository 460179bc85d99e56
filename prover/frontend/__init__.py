"""Runs a problem file: what every kind of problem offers, the run itself, and the interpreter of SMT-LIB scripts."""
