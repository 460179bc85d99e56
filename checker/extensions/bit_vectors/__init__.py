"""Bit-vectors, here called *words*. docs/version-2.md specifies the extension. The modules, in reading order:

operators.py    sorts and meanings, on Python integers. A model needs nothing else but the reading
extension.py    the reading of a script's words, and the hooks
definitions.py  `define`: an operator in terms of simpler ones
circuits.py     single bits: the rule `gate`, and the definition of `=`
polynomials.py  the rule `polynomial`
"""

from checker.extensions.bit_vectors.extension import BitVectors as EXTENSION  # noqa: F401
