from datetime import date

import pytest

from apps.projects.models import Project
from tests.helpers import add_rows, member

SEASON = {"length_type": "MEF"}


def test_whoever_makes_a_project_leads_it_and_learns_of_no_other(client, viewer):
    client.force_login(viewer)
    answer = client.post("/new-project/", {"name": "Creek"})
    made = Project.objects.get(name="Creek")
    assert made.slug.startswith("creek-")
    assert answer.url == f"/projects/{made.slug}/new-year/"
    assert list(made.memberships.values_list("user", "role")) == [(viewer.pk, "leader")]


@pytest.mark.parametrize(
    ("given", "dates"),
    [
        ({}, (date(2010, 1, 1), date(2010, 12, 31))),
        (
            {"first_date": "2010-09-01", "last_date": "2011-02-15"},
            (date(2010, 9, 1), date(2011, 2, 15)),
        ),
    ],
)
def test_a_year_is_the_calendar_year_unless_dated(as_leader, project, given, dates):
    as_leader.post("/projects/creek/new-year/", {"year": 2010, **SEASON, **given})
    assert project.years.values_list("first_date", "last_date").get() == dates


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"year": 2009}, "already has 2009"),
        ({"year": 2010, "first_date": "2010-09-01", "last_date": "2010-08-01"}, "before the first"),
        ({"year": 2010, "first_date": "2001-09-01"}, "must touch 2010"),
    ],
)
def test_an_impossible_year_is_explained(as_leader, year, given, message):
    assert message in as_leader.post("/projects/creek/new-year/", SEASON | given).text
    assert year.project.years.count() == 1


def test_dates_cannot_be_moved_past_a_row(as_leader, year):
    add_rows(year, "surveys", {"date": "2009-06-12"})
    answer = as_leader.post(year.url("year-settings"), {"first_date": "2009-07-01", **SEASON})
    assert "Surveys, row 1, has the date 2009-06-12" in answer.text
    year.refresh_from_db()
    assert year.first_date == date(2009, 1, 1)


def test_unlocking_needs_a_reason_and_is_recorded(as_leader, year, leader):
    as_leader.post(year.url("lock"), {"locked": "yes"})
    assert as_leader.post(year.url("lock"), {"locked": "no"}).status_code == 409
    as_leader.post(year.url("lock"), {"locked": "no", "reason": "Ages came"})
    assert list(year.lock_changes.values_list("locked", "by", "reason")) == [
        (False, leader.pk, "Ages came"),
        (True, leader.pk, ""),
    ]


def test_a_project_keeps_a_leader(as_leader, project, leader):
    step_down = {"username": "leader", "role": "viewer"}
    assert "only leader" in as_leader.post("/projects/creek/members/", step_down).text
    member(project, "leader", "second")
    assert as_leader.post("/projects/creek/members/", step_down).url == "/"
    assert leader.memberships.get().role == "viewer"
