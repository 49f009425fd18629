"""Seconds from the end of each fault to the end of the run or import that it interrupted.

    python -m benchmarks.recovery

Needs the right to mount a tmpfs. The faults are those of tests/faults.py, with default settings.
"""

import sys
from collections.abc import Iterator

from tests import faults
from tests.processes import Installation, Postgres, Redis, scratch_folder

GOAL_SECONDS = 120
UNLIMITED = {"api_requests_a_minute": "100000"}


def recoveries() -> Iterator[tuple[str, float]]:
    with scratch_folder() as folder, scratch_folder(megabytes=48) as disk:
        laptop = Installation(folder, **UNLIMITED)
        laptop.env["WEIRBOOK_DATA_DIR"] = str(disk)
        yield "SQLite: server killed in a run", faults.server_killed(faults.prepare(laptop))
        yield "SQLite: server killed in an import", faults.server_killed_in_import(laptop, disk)
        with laptop.server():
            yield "SQLite: disk full", faults.disk_full(laptop, disk)
    with (
        scratch_folder() as folder,
        scratch_folder(megabytes=128) as disk,
        Postgres(disk) as postgres,
        Redis() as redis,
    ):
        agency = Installation(folder, database_url=postgres.url, broker_url=redis.url, **UNLIMITED)
        with faults.prepare(agency).server():
            yield "Worker killed in a run", faults.worker_killed(agency)
            yield "Worker killed in an import", faults.worker_killed_in_import(agency, postgres)
            with agency.worker():
                yield "Redis stopped", faults.redis_stopped(agency, redis)
                yield "Redis frozen", faults.redis_frozen(agency, redis)
                yield "PostgreSQL crashed", faults.postgres_crashed(agency, postgres)
                yield "PostgreSQL: disk full", faults.disk_full(agency, disk, postgres.restart)


def main() -> None:
    worst = 0.0
    for fault, seconds in recoveries():
        print(f"{fault:<36} {seconds:4.0f} s", flush=True)
        worst = max(worst, seconds)
    sys.exit(worst > GOAL_SECONDS)


if __name__ == "__main__":
    main()
