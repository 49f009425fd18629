"""Large simulated seasons for the benchmarks, as import files."""

import csv
import random
from datetime import date, timedelta
from pathlib import Path

YEAR = 2009
FIRST_DAY = date(YEAR, 8, 1)
SHEET_ROWS = 200


def write_season(folder: Path, fish: int) -> Path:
    """Three fifths of the fish at the weir, on sheets of 200; a third of the rest recaptured."""
    rng = random.Random(1)
    folder.mkdir(parents=True, exist_ok=True)
    marked = fish * 3 // 5

    def day(number: int, of: int, start: int) -> date:
        return FIRST_DAY + timedelta(start + number // SHEET_ROWS * SHEET_ROWS * 50 // of)

    def body() -> list[object]:
        return [5 * round(rng.gauss(120, 9)), rng.choice("MF"), "BRT"]

    with (folder / "weir.csv").open("w", newline="") as file:
        out = csv.writer(file)
        out.writerow(["date", "page", "tag", "tag_color", "length_mm", "sex", "condition", "age"])
        for n in range(marked):
            age = rng.choice(["1.1", "2.1", "", ""])
            out.writerow([day(n, marked, 0), 1 + n // SHEET_ROWS, n + 1, "green", *body(), age])
    with (folder / "capture.csv").open("w", newline="") as file:
        out = csv.writer(file)
        out.writerow(
            ["date", "page", "recapture", "tag", "tag_color", "length_mm", "sex", "condition"]
        )
        examined, new = fish - marked, 0
        recaptured = iter(rng.sample(range(1, marked + 1), examined))
        for n in range(examined):
            sheet = [day(n, examined, 50), 1 + n // SHEET_ROWS]
            if rng.random() < 1 / 3:
                out.writerow([*sheet, "yes", next(recaptured), "green", "", "", "DRK"])
            else:
                new += 1
                out.writerow([*sheet, "no", 500_000 + new, "yellow", *body()])
    return folder
