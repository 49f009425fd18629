"""Write the demo's simulated cohort: a spring of tagging and the year of its return.

There are 40,000 small smolt and 20,000 large. The large are three times as catchable and survive
better, which is the case that the size-weighted estimator is for.
"""

import csv
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np

STUDIES = Path(__file__).resolve().parent.parent / "apps/installation/demo/studies"
YEAR, DAYS, SITE = 2007, 24, "Nakwasina River"
EXPLOITATION, RIVER_SAMPLE, RETENTION = 0.3, 0.5, 0.998

Forms = dict[str, list[dict[str, Any]]]


@dataclass(frozen=True)
class Group:
    name: str
    code: str
    smolt: int
    catchability: float
    survival: float
    age_one: float
    lengths: tuple[int, int]


GROUPS = (
    Group("small", "049901", 40_000, 0.07, 0.05, 0.9, (70, 85)),
    Group("large", "049902", 20_000, 0.21, 0.15, 0.4, (86, 125)),
)
TRAPS = {
    "Tidewater": (57.2512, -135.3385, 0.08),
    "Lower slough": (57.2531, -135.3321, 0.27),
    "Log jam": (57.2526, -135.3248, 0.15),
    "Beaver pond": (57.2569, -135.3197, 0.33),
    "Side channel": (57.2583, -135.3106, 0.12),
    "Upper pool": (57.2622, -135.3049, 0.05),
}


def spring(rng: np.random.Generator) -> tuple[Forms, list[int]]:
    """The tagging year's forms, and each group's clipped smolt released alive."""
    forms: Forms = defaultdict(list)
    shape = np.exp(-(((np.arange(DAYS) - 11) / 8) ** 2)) * rng.uniform(0.6, 1.4, DAYS)
    catches = [
        [*rng.binomial(g.smolt, g.catchability * shape / shape.sum()).tolist(), 0] for g in GROUPS
    ]
    days = [date(YEAR, 4, 20) + timedelta(n) for n in range(DAYS + 1)]
    released = [
        _tag(rng, g, days, caught, forms) for g, caught in zip(GROUPS, catches, strict=True)
    ]
    forms["smolt-log"].sort(key=lambda log: log["date"])
    for day, *caught in zip(days[:DAYS], *catches, strict=False):
        counts = rng.multinomial(sum(caught), [share for _, _, share in TRAPS.values()])
        for (trap, (north, east, _)), count in zip(TRAPS.items(), counts, strict=True):
            fix = {"latitude": north, "longitude": east, "gps_error_m": 6} if day == days[0] else {}
            row = {"date": day, "trap": trap, "trap_type": "minnow", "species": "coho"}
            forms["smolt-traps"].append(row | fix | {"count": count})
    return forms, released


def _tag(
    rng: np.random.Generator, group: Group, days: list[date], catches: list[int], forms: Forms
) -> int:
    counter, held, tagged, deaths, sampled = int(rng.integers(1000, 9000)), 0, 0, 0, 0
    for day, caught in zip(days, catches, strict=True):
        log: dict[str, Any] = {"date": day, "site": SITE, "tag_code": group.code}
        log |= {"machine": f"M{group.code[-1]}", "water_temp_c": 3 + (day - days[0]).days // 4 / 2}
        if held:
            dead = rng.binomial(held, 0.003)
            kept = rng.binomial(held - dead, RETENTION)
            log |= {"hold_with_tag": kept, "hold_without_tag": held - dead - kept}
            log["hold_deaths"], deaths = dead, deaths + dead
        if caught:
            retags, wasted, dead = rng.binomial(caught, 0.02), rng.poisson(2), rng.poisson(0.3)
            held, deaths = min(caught - dead, 100), deaths + dead
            log |= {"counter_start": counter, "retags": retags, "wasted_tags": wasted}
            counter += caught + retags + wasted
            log |= {"counter_end": counter, "tagging_deaths": dead, "held": held}
        forms["smolt-log"].append(log)
        tagged += caught
        while sampled < tagged // 10:
            forms["smolt-samples"].append(_sample(rng, group, day, sampled))
            sampled += 1
    wire = {"tag_code": group.code, "release_site": SITE}
    low, high = group.lengths
    forms["tag-codes"].append(
        wire
        | {"group": group.name, "min_length_mm": low, "max_length_mm": high, "spool_size": 5000}
    )
    forms["release"].append(
        wire
        | {"agency": "ADFG", "coordinator": "01", "brood_year": YEAR - 2, "rearing_type": "W"}
        | {"stock": SITE, "stream_number": "113-43-10010", "release_stage": "S"}
        | {"expected_survival": "N", "comments": "Simulated fish and an invented tag code."}
    )
    return tagged - deaths


def _sample(rng: np.random.Generator, group: Group, day: date, number: int) -> dict[str, Any]:
    age = 1 if rng.random() < group.age_one else 2
    low, high = group.lengths
    length = round(low + (high - low) * rng.beta(1.5 * age, 3))
    return {
        "date": day,
        "location": SITE,
        "slide": f"{group.name[0].upper()}{number // 4 + 1}",
        "fish_no": number + 1,
        "length_mm": length,
        "weight_g": round(length**3 / 100_000 * rng.normal(1, 0.06), 1),
        "age": age,
        "tag_code": group.code,
    }


def homecoming(rng: np.random.Generator, released: list[int]) -> Forms:
    forms: Forms = defaultdict(list)
    escapement, opening = 0, date(YEAR + 1, 7, 1)
    for group, clipped in zip(GROUPS, released, strict=True):
        for is_clipped, smolt in ((True, clipped), (False, group.smolt - clipped)):
            adults = rng.binomial(smolt, group.survival)
            caught = rng.binomial(adults, EXPLOITATION)
            escapement += adults - caught
            for _ in range(rng.binomial(caught, 0.3 * RETENTION) * is_clipped):
                day = opening + timedelta(int(91 * rng.beta(3, 2.5)))
                row = {"tag_code": group.code, "fishery": "troll", "date": day, "district": 113}
                forms["marine-recoveries"].append(row | {"sample_type": "random"})
            for _ in range(rng.binomial(adults - caught, RIVER_SAMPLE)):
                day = opening + timedelta(80 + 3 * int(24 * rng.beta(3, 3)))
                age = "1.1" if rng.random() < group.age_one else "2.1"
                fish: dict[str, Any] = {"date": day, "age": age}
                fish["adipose_clip"] = "yes" if is_clipped else "no"
                if is_clipped:
                    head = {"date": day, "head_tag": f"S{len(forms['heads']) + 1:04}"}
                    forms["heads"].append(head | {"status": "decoded", "tag_code": group.code})
                    fish |= head | {"fate": "sacrificed"}
                forms["asl"].append(fish)
    for period, (first, last) in enumerate(((0, 44), (45, 91)), 3):
        dates = {"start_date": opening + timedelta(first), "end_date": opening + timedelta(last)}
        heads = dict.fromkeys(("adipose_clips", "heads_received"), 1500)
        tags = dict.fromkeys(("tags_detected", "tags_decoded"), 1100)
        catch = {"fishery": "troll", "area": "NW", "period": period, "harvest": 400_000}
        forms["catch-sample"].append(catch | dates | {"inspected": 120_000} | heads | tags)
    for form in ("asl", "heads", "marine-recoveries"):
        forms[form].sort(key=lambda row: row["date"])
    count = {"quantity": "escapement", "estimate": escapement, "se": 0}
    forms["reported-estimates"].append(count | {"source": "Simulated weir count"})
    return forms


def write(year: int, forms: Forms) -> None:
    folder = STUDIES / f"simulated-spring-{year}"
    folder.mkdir(exist_ok=True)
    for form, rows in forms.items():
        with (folder / f"{form}.csv").open("w", newline="") as file:
            columns = list(dict.fromkeys(column for row in rows for column in row))
            writer = csv.DictWriter(file, columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    tagging, marks = spring(generator)
    write(YEAR, tagging)
    write(YEAR + 1, homecoming(generator, marks))
