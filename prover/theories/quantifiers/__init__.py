"""Quantifiers by instantiation: triggers, E-matching, enumeration of known terms, and models where they can be checked."""
