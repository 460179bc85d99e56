"""The long run: `python -m tests.soundness [--scale 1] [--seed 0]`. It stops at the first false acceptance."""

from argparse import ArgumentParser
from collections import Counter
from random import Random

from tests.soundness import arrays, instances, meanings, mutants, products, slips, word_instances
from tests.soundness.judge import Undecided

TRIALS = arrays.TRIALS | instances.TRIALS | meanings.TRIALS | mutants.TRIALS | slips.TRIALS | word_instances.TRIALS
TRIALS |= products.TRIALS
COUNTS = {
    **dict.fromkeys(instances.TRIALS, 10_000),
    **dict.fromkeys(arrays.TRIALS | products.TRIALS | word_instances.TRIALS, 10_000),
    "reader": 1_000,
    "model": 5_000,
    "mutant": 920_000,
    "slips": 100_000,
}


def outcomes(name, count, seed=0):
    random, tally = Random(f"{name} {seed}"), Counter()
    for _ in range(count):
        try:
            tally["accepted and confirmed" if TRIALS[name](random) else "rejected"] += 1
        except Undecided:
            tally["accepted, but z3 gave up"] += 1
    return tally


def accepted_among(name, count):
    return outcomes(name, count)["accepted and confirmed"]


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of: {' '.join(TRIALS)}")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of trials")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for name in options.names or TRIALS:
        count = round(COUNTS[name] * options.scale)
        print(f"{name}: {count} tried, none false:", dict(outcomes(name, count, options.seed)), flush=True)
