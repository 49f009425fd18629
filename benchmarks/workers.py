"""A queue of runs on one Celery worker, and on two.

python -m benchmarks.workers
"""

import sys
import time
from contextlib import ExitStack
from typing import Any

from tests.machine import ROOT

from .harness import installation

RUNS = 12
STUDY = ROOT / "apps/installation/demo/studies/simulated-late-flood-2009"


def drain(weirbook: Any, workers: int) -> tuple[float, list[object]]:
    with ExitStack() as stack:
        for _ in range(workers):
            stack.enter_context(weirbook.worker())
        started = time.perf_counter()
        asked = [{"analysis": "two-event", "settings": {"seed": seed}} for seed in range(RUNS)]
        ids = [weirbook.api("projects/flood/years/2009/runs/", each)["id"] for each in asked]
        results = [weirbook.run_ended(run_id, pause=0.5)["result"] for run_id in ids]
        assert all(results)
        return time.perf_counter() - started, results


def main() -> None:
    with installation(agency=True) as weirbook:
        weirbook.run("import_data", "flood", 2009, STUDY)
        weirbook.authorize("flood")
        with weirbook.server():
            (one, first), (two, second) = drain(weirbook, 1), drain(weirbook, 2)
    same = first == second
    print(f"{RUNS} runs: one worker {one:.1f} s, two workers {two:.1f} s")
    print(f"The results are {'identical' if same else 'DIFFERENT'}.")
    sys.exit(not (two < one and same))


if __name__ == "__main__":
    main()
