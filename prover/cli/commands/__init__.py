"""One module for each command: `configure(parser)` declares its arguments, and `run(arguments)` gives its exit code."""
