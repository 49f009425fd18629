"""What the benchmarks of a running server share."""

import statistics
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tests.processes import Installation, Redis, postgres_database


@contextmanager
def installation(*, agency: bool) -> Iterator[Any]:
    """A laptop's SQLite, or an agency's PostgreSQL and Redis."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        settings = {"api_requests_a_minute": "1000000"}
        if agency:
            settings["database_url"] = stack.enter_context(postgres_database())
            settings["broker_url"] = stack.enter_context(Redis()).url
        yield Installation(folder, **settings)


def report(name: str, seconds: Sequence[float], goal: float) -> bool:
    """Print the median and 95th percentile, and say whether the latter meets the goal."""
    high = statistics.quantiles(seconds, n=20, method="inclusive")[-1]
    print(
        f"{name:<44} median {statistics.median(seconds) * 1000:5.0f} ms   "
        f"95% {high * 1000:5.0f} ms   goal {goal * 1000:.0f}{'' if high < goal else '   MISSED'}"
    )
    return high < goal
