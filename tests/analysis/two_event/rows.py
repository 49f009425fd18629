"""Small seasons, written row by row."""

from datetime import date, timedelta

from tests.helpers import add_rows

SCHEDULE = [
    {"start_date": "2009-08-01", "end_date": "2009-08-10", "mark": "LU"},
    {"start_date": "2009-08-11", "end_date": "2009-08-20", "mark": "LM"},
]


def tagged(tag, day="2009-08-05", **more):
    return {"date": day, "tag": str(tag), "tag_color": "green", **more}


def seen(tag, day="2009-09-01", **more):
    return tagged(tag, day, recapture="yes", **more)


def new(day="2009-09-01", **more):
    return {"date": day, "recapture": "no", **more}


def add_tallies(year, marked=400, inspected=300, recaptured=100):
    add_rows(year, "marking-tally", {"date": "2009-08-05", "marked": marked})
    tally = {"date": "2009-09-01", "inspected": inspected, "recaptured": recaptured}
    return add_rows(year, "inspection-tally", tally)[0]


def add_passage(year, counts, first=date(2009, 8, 2), **more):
    """A count for each day from a Sunday on. None is a day that was not counted."""
    days = [
        {"date": str(first + timedelta(n)), "count": count, **more}
        | ({"status": "not counted"} if count is None else {})
        for n, count in enumerate(counts)
    ]
    return add_rows(year, "passage", *days)


def codes(run):
    return {finding["code"] for finding in run.result["findings"]}
