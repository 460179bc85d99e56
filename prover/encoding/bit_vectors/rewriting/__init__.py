"""Word-level preprocessing. Each rule gives a `Link`, whose proof is worked out only if a refutation uses it."""
