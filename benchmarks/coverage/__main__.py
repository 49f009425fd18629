"""Bias, and coverage of the quoted 95% interval, in simulated seasons.

    python -m benchmarks.coverage [--seasons N] [--seed N] [--details] [NAME ...]

A NAME picks the scenarios that start with it. An interval is too low when it lies wholly under the
truth. Width is the median, as a share of the truth. Refused seasons count in the last column only.
Exits non-zero if a coverage is outside 93 to 97%.
"""

import argparse
import sys
import time

from . import closed, harvest, open_population
from .trial import GOAL, score

SCENARIOS = closed.SCENARIOS | open_population.SCENARIOS | harvest.SCENARIOS
COLUMNS = ["Scenario", "Bias", "Coverage", "Too low", "Too high", "Width", "Refused"]


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", default=[""], metavar="NAME")
    parser.add_argument("--seasons", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--details", action="store_true", help="count models and warnings too")
    options = parser.parse_args()
    chosen = [name for name in SCENARIOS if name.startswith(tuple(options.names))]
    if not chosen:
        parser.error(f"the scenarios are {', '.join(SCENARIOS)}")
    print_row(COLUMNS)
    print_row(["---"] * len(COLUMNS))
    missed = []
    for name in chosen:
        found = score(name, SCENARIOS[name], seasons=options.seasons, seed=options.seed)
        print_row([name, *found.cells()])
        if options.details:
            print(*(f"    {line}" for line in found.details()), sep="\n", flush=True)
        if not GOAL[0] <= found.coverage <= GOAL[1]:
            missed.append(name)
    print(f"\n{time.process_time():.0f} s of processor time.")
    print(f"Outside {GOAL[0]:.0%} to {GOAL[1]:.0%}: {', '.join(missed) or 'none'}.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
