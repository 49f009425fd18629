"""What a result keeps of a bootstrap's draws."""

import math
from dataclasses import dataclass

import numpy as np

from .sampler import SAMPLER_VERSION, Floats

BINS = 60
TAIL = 0.002  # left out of the histogram at each end, as a few wild draws would flatten it


@dataclass(frozen=True)
class Histogram:
    edges: list[float]
    counts: list[int]
    below: int
    above: int


@dataclass(frozen=True)
class Bootstrap:
    draws: int
    seed: int
    sampler_version: int
    mean: float
    sd: float
    sd_unstable: bool
    lower: float
    upper: float
    histogram: Histogram
    singular_share: float = 0.0
    inadmissible_share: float = 0.0


def summarise(values: Floats, *, seed: int, level: float, inadmissible: int = 0) -> Bootstrap:
    """Sorts `values` in place. A draw with no estimate is NaN; at least two must have one."""
    values.sort()
    kept = values[: values.searchsorted(np.nan)]
    mean = float(kept.mean())
    squares = fourths = 0.0
    for start in range(0, len(kept), 32768):
        squared = np.square(kept[start : start + 32768] - mean)
        squares += float(squared.sum())
        fourths += float(np.square(squared, out=squared).sum())
    # The SD's own relative error, which is large when a few draws make up most of the variance.
    sd_error = math.sqrt(fourths) / squares / 2 if squares > 1e-9 else 0
    return Bootstrap(
        draws=len(values),
        seed=seed,
        sampler_version=SAMPLER_VERSION,
        mean=mean,
        sd=math.sqrt(squares / (len(kept) - 1)),
        sd_unstable=sd_error > max(0.02, 3 / math.sqrt(len(kept))),
        lower=_percentile(kept, (1 - level) / 2),
        upper=_percentile(kept, (1 + level) / 2),
        histogram=_histogram(kept),
        singular_share=1 - len(kept) / len(values),
        inadmissible_share=inadmissible / len(values),
    )


def _percentile(ordered: Floats, share: float) -> float:
    position = share * (len(ordered) - 1)
    below, above = ordered[math.floor(position)], ordered[math.ceil(position)]
    return float(below + (above - below) * (position % 1))


def _histogram(ordered: Floats) -> Histogram:
    low, high = _percentile(ordered, TAIL), _percentile(ordered, 1 - TAIL)
    # Beyond five interquartile ranges the bars are too low to see.
    first, third = _percentile(ordered, 0.25), _percentile(ordered, 0.75)
    low, high = max(low, first - 5 * (third - first)), min(high, third + 5 * (third - first))
    if high - low < 1:
        low, high = low - 0.5, high + 0.5
    edges = np.linspace(low, high, BINS + 1)
    positions = ordered.searchsorted(edges)
    return Histogram(
        edges=edges.tolist(),
        counts=np.diff(positions).tolist(),
        below=int(positions[0]),
        above=int(len(ordered) - positions[-1]),
    )
