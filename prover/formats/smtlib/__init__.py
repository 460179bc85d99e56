"""SMT-LIB 2.6: scripts read command by command into terms, and terms and models printed back."""
