"""The parametric bootstrap: simulate the study from the fit, and fit each simulation."""

from dataclasses import dataclass

import numpy as np

from ..results import Progress
from .closed_forms import Floats
from .escapement import Model, escapement, fault
from .likelihood import Constraints, Likelihood, split
from .tally import Tally

SAMPLER_VERSION = 1
HISTOGRAM_BINS = 30


@dataclass(frozen=True)
class Bootstrap:
    draws: int
    failed: int
    seed: int
    sampler_version: int
    se: float | None
    lower: float | None
    upper: float | None
    bin_edges: list[float]
    bin_counts: list[int]


def simulate(
    vector: Floats, release_rate: Floats, draws: int, rng: np.random.Generator
) -> list[Tally]:
    recruits, survival, capture = split(vector)
    s = len(recruits)
    captured, marked, losses, later = np.zeros((4, draws, s), dtype=np.int64)
    unmarked = np.zeros(draws, dtype=np.int64)
    tagged = np.zeros((draws, s), dtype=np.int64)  # alive, by the occasion of their last release
    for i in range(s):
        unmarked += rng.poisson(recruits[i], draws)
        new, again = rng.binomial(unmarked, capture[i]), rng.binomial(tagged, capture[i])
        unmarked -= new
        tagged -= again
        later += again
        marked[:, i] = again.sum(axis=1)
        captured[:, i] = new + marked[:, i]
        tagged[:, i] = rng.binomial(captured[:, i], release_rate[i])
        losses[:, i] = captured[:, i] - tagged[:, i]
        if i < s - 1:
            unmarked = rng.binomial(unmarked, survival[i])
            tagged = rng.binomial(tagged, survival[i])
    return [Tally(*study.tolist()) for study in np.stack([captured, marked, losses, later], 1)]


def _refit(tally: Tally, constraints: Constraints) -> float | None:
    likelihood = Likelihood(tally, constraints)
    fit = likelihood.maximise(likelihood.starting_point())
    return None if fault(tally, fit) else float(escapement(fit.parameters))


def bootstrap(
    model: Model,
    constraints: Constraints,
    *,
    draws: int,
    seed: int,
    level: float,
    progress: Progress,
) -> Bootstrap:
    """Values the user holds stay held; those that only came to rest on a bound are free again."""
    release_rate = np.divide(model.tally.released, model.tally.captured)
    studies = simulate(model.fit.parameters, release_rate, draws, np.random.default_rng(seed))
    totals = []
    for done, study in enumerate(studies):
        if done % 10 == 0:
            progress(done / draws)
        if (total := _refit(study, constraints)) is not None:
            totals.append(total)
    progress(1.0)
    about = draws, draws - len(totals), seed, SAMPLER_VERSION
    if len(totals) < draws / 2:
        return Bootstrap(*about, None, None, None, [], [])
    lower, upper = np.quantile(totals, [(1 - level) / 2, (1 + level) / 2]).tolist()
    # A few wild refits would squeeze the rest into one bar.
    shown = min(totals), max(float(np.quantile(totals, 0.995)), upper)
    counts, edges = np.histogram(totals, HISTOGRAM_BINS, shown)
    se = float(np.std(totals, ddof=1))
    return Bootstrap(*about, se, lower, upper, edges.tolist(), counts.tolist())
