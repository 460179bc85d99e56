"""Runs a problem file: the kinds of problem, and the interpreter of SMT-LIB scripts."""
