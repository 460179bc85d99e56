"""The revised simplex method: floating point finds a basis, and exact arithmetic confirms or repairs it."""
