"""Decides the queries of one assertion stack: the session, its search, and the choice of procedure."""
