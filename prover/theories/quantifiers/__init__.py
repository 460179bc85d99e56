"""Quantifiers by instantiation: triggers, E-matching, enumeration of known terms."""
