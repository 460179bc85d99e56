"""The plug-in of quantifiers: when instances are looked for, and the clauses that they become."""
