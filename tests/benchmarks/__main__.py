import sys

from tests.benchmarks.command import main

sys.exit(main(sys.argv[1:]))
