"""Quantifiers: extension.py reads them and has their two rules, substitution.py makes instances, models.py evaluates."""

from checker.extensions.quantifiers.extension import Quantifiers

EXTENSION = Quantifiers
