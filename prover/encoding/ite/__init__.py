"""Encodings of nests of `ite` terms that are not Boolean."""
