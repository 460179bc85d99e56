"""Bitwuzla on one SMT-LIB file, checking nothing. Its Python package has no executable, hence this."""

import sys

import bitwuzla

if __name__ == "__main__":
    bitwuzla.Parser(bitwuzla.TermManager(), bitwuzla.Options()).parse(sys.argv[1])
