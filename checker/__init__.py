"""Replays a certificate against the problem it is about. docs/auditing.md gives the order in which to read it."""
