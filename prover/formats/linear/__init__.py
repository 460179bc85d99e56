"""Readers of linear programs: CPLEX LP and MPS."""
