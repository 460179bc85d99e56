"""The long run: `python -m tests.soundness [--scale 1] [--seed 0]`. It stops at the first false acceptance."""

from argparse import ArgumentParser
from random import Random

from tests.soundness import instances, meanings, mutants

TRIALS = instances.TRIALS | meanings.TRIALS | mutants.TRIALS
COUNTS = {**dict.fromkeys(instances.TRIALS, 10_000), "reader": 1_000, "model": 5_000, "mutant": 920_000}


def accepted_among(name, count, seed=0):
    random = Random(f"{name} {seed}")
    return sum(TRIALS[name](random) for _ in range(count))


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of: {' '.join(TRIALS)}")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of trials")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.names or TRIALS:
        count = round(COUNTS[name] * options.scale)
        print(f"{name}: {count} tried, {accepted_among(name, count, options.seed)} accepted, none false", flush=True)
