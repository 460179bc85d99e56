"""The plain-text notation: tokens, then syntax, then sorts, then SMT-LIB."""
