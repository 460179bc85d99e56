"""Quantifiers. docs/version-2.md specifies the extension. The modules, in reading order:

extension.py     the reading of a script's quantifiers, and the two clauses
substitution.py  free variables and instances
models.py        `model over`. A refutation needs nothing of it
"""

from checker.extensions.quantifiers.extension import Quantifiers as Quantifiers
