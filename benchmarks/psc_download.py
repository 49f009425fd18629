"""Time and memory to import one stock's rows from coast-wide PSC files of 500,000 records.

    python benchmarks/psc_download.py

The files are simulated. Each import is the whole `import_data` command, in a process of its own.
The targets are 30 s and 1 GB a file. Memory is read as Linux reports it.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

RECORDS, YEAR = 500_000, 2015
MOST_SECONDS, MOST_MB = 30, 1000
MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
OURS = [f"0499{number:02}" for number in range(1, 7)]
DISTRICTS = ["NW113", "NW114", "NE109", "NE112", "SE101", "SE106", "SW103"]
# Real downloads have 43 to 53 columns, most of which the import never reads.
UNREAD = {f"other_{number}": "filler" for number in range(28)}

Record = dict[str, object]
draw = random.Random(1)


def release(number: int) -> Record:
    ours = number < len(OURS)
    return {
        "record_code": "T",
        "tag_code_or_release_id": OURS[number] if ours else 100_000 + number,
        "species": 2,
        "first_release_date": f"{YEAR - 1 - (0 if ours else number % 7)}0420",
        "release_location_code": "1F1NW113 4310010" if ours else f"3F{number % 9000:07}",
        "cwt_1st_mark": 5000,
        "cwt_1st_mark_count": 5000,
    }


def _place(number: int) -> str:
    alaskan = f"1M1{DISTRICTS[number // 5 % 7]} {number // 35 % 60 + 10}"
    return alaskan if number % 5 == 0 else f"3M{number % 3001:07}"


def recovery(number: int) -> Record:
    day = date(YEAR, 6, 28) + timedelta(draw.randrange(84))
    ours = number % 1000 == 0
    return {
        "recovery_id": number,
        "species": 2,
        "run_year": YEAR,
        "recovery_date": f"{day:%Y%m%d}",
        "period": 27 + (day - date(YEAR, 6, 28)).days // 7,
        "fishery": 25,
        "recovery_location_code": _place(5 * draw.randrange(10_000) if ours else number),
        "tag_status": 1,
        "tag_code": draw.choice(OURS) if ours else 100_000 + draw.randrange(20_000),
        "sample_type": 1,
    }


def catch_sample(number: int) -> Record:
    """All of one year and species, the hardest case: none can be passed over for those."""
    return {
        "catch_sample_id": number,
        "species": 2,
        "catch_year": YEAR,
        "period_type": 7,
        "period": number // 2100 % 52 + 1,
        "fishery": (25, 20, 10, 26, 22)[number // 109_200],
        "catch_location_code": _place(number),
        "sample_type": 1,
        "number_caught": 4000,
        "number_sampled": 1000,
        "number_recovered_decoded": 60,
        "number_recovered_no_cwts": 20,
    }


def write(path: Path, record: Callable[[int], Record]) -> None:
    filler = "".join(f',"{value}"' for value in UNREAD.values())
    with path.open("w") as file:
        file.write(",".join([*record(0), *UNREAD]) + "\n")
        for number in range(RECORDS):
            file.write(",".join(f'"{value}"' for value in record(number).values()) + filler + "\n")


def import_file(folder: Path, year: int, path: Path) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    environment = {**os.environ, "WEIRBOOK_DATA_DIR": str(folder)}
    environment.pop("WEIRBOOK_DATABASE_URL", None)
    started = time.perf_counter()
    command = [sys.executable, str(MANAGE), "import_data", "benchmark", str(year), str(path)]
    _, status, usage = os.wait4(subprocess.Popen(command, env=environment).pid, 0)
    if status:
        sys.exit(f"The import of {path.name} failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def main() -> int:
    missed = False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tag-codes.csv").write_text(f"tag_code\n{OURS[0]}\n")
        import_file(folder, YEAR - 1, folder / "tag-codes.csv")
        for record, year in ((release, YEAR - 1), (recovery, YEAR), (catch_sample, YEAR)):
            path = folder / f"psc_{record.__name__}.csv"
            write(path, record)
            seconds, peak = import_file(folder, year, path)
            size = path.stat().st_size / 1e6
            print(f"{path.name}, {size:.0f} MB: {seconds:.1f} s, peak {peak:.0f} MB", flush=True)
            missed |= seconds > MOST_SECONDS or peak > MOST_MB
            path.unlink()
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
