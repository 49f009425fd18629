from dataclasses import dataclass
from datetime import date, timedelta

import pytest

from apps.estimators.fishery_calendar import biweek, biweek_dates, week_dates
from apps.estimators.fishery_strata import Recovery, best_fits, days_of, is_harvest, overlaps

JULY = date(2005, 7, 10)


@dataclass
class Stratum:
    fishery: str
    area: str
    start_date: date | None = date(2005, 7, 1)
    end_date: date | None = date(2005, 7, 31)
    period: str = ""
    location_code: str = ""
    sample_class: str = ""
    catch_sample_id: str = ""


def caught(fishery="troll", day=JULY, **where):
    return Recovery(fishery, day, day, **where)


def match(recoveries, strata):
    return [next(iter(fits), None) for fits in best_fits(recoveries, strata)]


def test_sport_biweeks():
    assert biweek_dates(2005, 1) == (date(2005, 1, 1), date(2005, 1, 16))
    assert biweek_dates(2005, 16) == (date(2005, 8, 1), date(2005, 8, 14))
    assert biweek_dates(2006, 14) == (date(2006, 7, 3), date(2006, 7, 16))
    for day in (date(2004, 1, 1) + timedelta(n) for n in range(8 * 366)):
        first, last = biweek_dates(day.year, biweek(day))
        assert first <= day <= last


def test_weeks_are_cut_at_the_ends_of_the_year():
    assert week_dates(2011, 1, 17) == (date(2011, 1, 1), date(2011, 4, 23))
    assert week_dates(2011, 41, 54) == (date(2011, 10, 2), date(2011, 12, 31))
    with pytest.raises(ValueError, match="no statistical week"):
        week_dates(2011, 54)


def test_the_most_specific_area_wins():
    strata = [Stratum("Troll", area) for area in ("all", "NW", "District 113", "113-41")]
    recoveries = [
        caught(district="113", subdistrict="41"),
        caught(district="113", subdistrict="45"),
        caught(district="114"),
        caught(quadrant="SE"),
    ]
    assert match(recoveries, strata) == [3, 2, 1, 0]


def test_only_sport_fish_are_placed_by_port():
    strata = [Stratum("sport", "Sitka"), Stratum("troll", "Sitka")]
    recoveries = [
        caught("sport", port="SITKA"),
        caught(port="Sitka"),
        caught("sport", port="Craig"),
    ]
    assert match(recoveries, strata) == [0, None, None]


def test_both_ends_of_a_period_belong_to_it():
    days = [date(2005, 6, 30), date(2005, 7, 1), date(2005, 7, 31), date(2005, 8, 1), None]
    recoveries = [caught("purse", day, quadrant="NW") for day in days]
    assert match(recoveries, [Stratum("Purse seine", "NW")]) == [None, 0, 0, None, None]


def test_a_week_places_a_fish_only_if_the_stratum_holds_all_of_it():
    recoveries = [Recovery("troll", *days_of(None, week, 2005), "NW") for week in (28, 27)]
    assert match(recoveries, [Stratum("troll", "NW")]) == [0, None]


def test_psc_net_samples_follow_the_agencys_period_but_troll_follows_the_date():
    def strata(fishery):
        august = date(2005, 8, 1), date(2005, 8, 31)
        return [
            Stratum(fishery, "NW", period="3", catch_sample_id="ADFG 1"),
            Stratum(fishery, "NW", *august, period="4", catch_sample_id="ADFG 2"),
        ]

    assert match([caught("seine", quadrant="NW", period="4")], strata("seine")) == [1]
    assert match([caught("troll", quadrant="NW", period="4")], strata("troll")) == [0]


def test_jacks_and_adults_are_separate_samples():
    strata = [Stratum("troll", "NW", sample_class=f"species=1 maturity={m}") for m in "24"]
    assert match([caught(quadrant="NW", sample_class="maturity=4")], strata) == [1]
    assert list(overlaps(strata)) == []


def test_overlapping_strata_are_found_and_the_shorter_comes_first():
    strata = [
        Stratum("troll", "NW"),
        Stratum("troll", "113"),
        Stratum("troll", "nw", JULY, date(2005, 7, 12)),
        Stratum("troll", "NW", date(2005, 8, 1), date(2005, 8, 9)),
    ]
    assert list(overlaps(strata)) == [(0, 2)]
    assert best_fits([caught(quadrant="NW")], strata) == [[2, 0]]


def test_what_is_not_harvest():
    fisheries = ["Spawning ground", "weir", "hatchery", "hatchery cost recovery", "troll"]
    assert [is_harvest(name) for name in fisheries] == [False, False, False, True, True]
