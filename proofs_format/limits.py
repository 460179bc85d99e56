"""The sizes past which prover and checker alike refuse an input, so that none can exhaust the machine."""

PROBLEM_BYTES = 1 << 28  # of a problem file, after decompression
LINE_BYTES = 1 << 26  # of one line of a certificate
NESTING = 1_000_000  # parentheses open at once
TERMS = 5_000_000  # distinct terms
EXPANSION = 3_000_000  # arguments substituted in all while uses of define-fun are expanded
NUMERAL_DIGITS = 100_000  # characters of one number as written
NUMBER_BITS = 340_000  # of the numerator or denominator of a computed constant, coefficient or value
SORT_LENGTH = 10_000  # characters of a sort's token, with define-sort expanded
VARIABLE = 2**31 - 1  # the largest DIMACS variable
CLAUSE_NUMBER = 2**63 - 1  # the largest number of a clause in LRAT
SORT_NESTING = 100  # parentheses open at once in a sort
WIDTH = 1 << 17  # of a bit-vector
WIRES = 30_000_000  # bits of all the bit-vectors that are taken apart
POLYNOMIAL = 1_000_000  # the size of one polynomial times that of another by which it is multiplied
EXPONENT = 10_000  # of a power, which abbreviates a product of so many factors
