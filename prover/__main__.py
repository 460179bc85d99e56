"""`python -m prover` is the `refute` command."""

from prover.cli.main import main

main()
