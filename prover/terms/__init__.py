"""Hash-consed terms, their sorts, linear forms and exact numbers."""
