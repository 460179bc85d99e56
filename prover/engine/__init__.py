"""One solving context: the assertion stack, the choice of procedure, models, cores, the call to the checker."""
