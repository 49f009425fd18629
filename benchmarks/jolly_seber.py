"""Time one Jolly-Seber fit and its bootstrap: `python -m benchmarks.jolly_seber`.

With `--coverage STUDIES` it counts instead how often the intervals hold the truth.
"""

import argparse
import sys
import time
from statistics import median

import numpy as np

from apps.estimators.jolly_seber import Inputs, calculate
from apps.estimators.jolly_seber.bootstrap import simulate
from apps.estimators.jolly_seber.escapement import Model, escapement, fit_model
from apps.estimators.jolly_seber.likelihood import Constraints
from apps.estimators.jolly_seber.tally import Tally
from apps.estimators.results import Quantity, Refusal

# Nakwasina River coho, 2006, with weeks 35 to 40 pooled (ADF&G Fishery Data Series 10-21).
STUDY = Tally(
    captured=[129, 104, 272, 194, 229, 262, 219, 304, 217, 175, 34],
    marked=[0, 8, 10, 14, 34, 69, 58, 104, 108, 82, 18],
    losses=[31, 11, 37, 23, 25, 19, 17, 18, 11, 17, 2],
    recaptured_later=[20, 15, 58, 71, 91, 96, 65, 63, 20, 6, 0],
)


def seconds(draws: int) -> tuple[float, float]:
    inputs = Inputs(**vars(STUDY), draws=draws, seed=1)
    clock, processor = time.perf_counter(), time.process_time()
    calculate(inputs)
    return time.perf_counter() - clock, time.process_time() - processor


def speed() -> bool:
    met = True
    for name, draws, repeats, target in [("one fit", 0, 9, 0.1), ("1,000 refits", 1000, 1, 30)]:
        clock, processor = map(median, zip(*(seconds(draws) for _ in range(repeats)), strict=True))
        print(f"{name}: {clock:.3f} s ({processor:.3f} s of processor); target {target} s")
        met &= clock < target
    return met


def coverage(studies: int, refits: int) -> None:
    model = fit_model(STUDY, Constraints())
    assert isinstance(model, Model)
    truth = escapement(model.fit.parameters)
    release_rate = np.divide(STUDY.released, STUDY.captured)
    intervals: dict[str, list[Quantity]] = {"bootstrap": [], "lognormal": []}
    simulated = simulate(model.fit.parameters, release_rate, studies, np.random.default_rng(1))
    for seed, study in enumerate(simulated):
        try:
            for name, draws in [("lognormal", 0), ("bootstrap", refits)]:
                intervals[name].append(
                    calculate(Inputs(**vars(study), draws=draws, seed=seed)).quoted
                )
        except Refusal:
            continue
    for name, found in intervals.items():
        above = sum((each.lower or 0) > truth for each in found)
        below = sum((each.upper or 0) < truth for each in found)
        print(f"{name}: of {len(found)} 95% intervals, {above} lay above the truth, {below} below")
    estimates = [each.estimate or 0 for each in intervals["lognormal"]]
    print(
        f"truth {truth:.0f}; estimates: mean {np.mean(estimates):.0f}, SD {np.std(estimates):.0f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--coverage", type=int, metavar="STUDIES")
    parser.add_argument("--refits", type=int, default=200, help="for each study's bootstrap")
    options = parser.parse_args()
    if options.coverage:
        coverage(options.coverage, options.refits)
    else:
        sys.exit(not speed())
