"""`python -m checker` is `refute-check`."""

from checker.cli import main

raise SystemExit(main())
