"""What the languages that are translated to SMT-LIB have in common."""
