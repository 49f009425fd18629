"""Checking a sheet against its paper: verification, history and printing."""

import re

import pytest
from playwright.sync_api import expect

from apps.fielddata.forms import FORMS
from tests.browser.grid import cell, expect_states, keys, open_form, open_sheet, stored
from tests.helpers import add_rows, change_row

pytestmark = pytest.mark.browser


def test_a_second_person_keys_a_sheet_unseen_and_decides(open_page, biologist, leader, year):
    typed = [(1, 600, "M"), (2, 651, "F"), (3, 620, "F")]
    rows = ({"date": "2009-08-21", "fish_no": n, "length_mm": mm, "sex": s} for n, mm, s in typed)
    add_rows(year, "weir", *rows, by=biologist)
    page = open_form(open_page(leader), year, "weir")
    page.get_by_role("link", name="Verify").click()
    expect(cell(page, "Length", 1)).to_be_focused()
    expect_states(page, server=0)
    keys(page, "600\tm\n615\tf\n")
    expect_states(page, device=2)
    page.reload()
    expect(cell(page, "Length", 3)).to_be_focused()
    keys(page, "620\tm\n630\tf\n")
    page.get_by_role("button", name="Compare with the first keying").click()
    page.get_by_label("Row 2, Length, second keying: 615").check()
    page.get_by_label("Row 3, Sex, first keying: F").check()
    page.get_by_label("Row 4, Whole row, second keying").check()
    page.get_by_role("button", name="Record decisions").click()
    expect(page.get_by_text("Verified: every difference is decided.")).to_be_visible()
    assert stored(year, "weir", "length_mm", "sex") == [
        (600, "M"),
        (615, "F"),
        (620, "F"),
        (630, "F"),
    ]
    open_form(page, year, "weir")
    expect(page.get_by_role("link", name="verified")).to_be_visible()


def test_the_history_shows_who_changed_what_and_restores_it(open_page, biologist, leader, year):
    (fish,) = add_rows(year, "weir", {"date": "2009-08-21", "length_mm": 600}, by=biologist)
    change_row(year, "weir", fish, by=leader, length_mm=660)
    page = open_sheet(open_page(biologist), year)
    page.get_by_role("button", name="Actions for row 1").click()
    page.get_by_role("link", name="History of this row").click()
    expect(page.locator("tbody tr").first).to_contain_text(re.compile("leader.*600 → 660", re.S))
    page.get_by_role("button", name="Restore version 1").click()
    page.get_by_role("link", name="Open on its sheet").click()
    expect(cell(page, "Length", 1)).to_have_value("600")


def pages_of(page):
    pdf = page.pdf(prefer_css_page_size=True)
    return re.findall(rb"/MediaBox \[0 0 (\d+) (\d+)\]", pdf)


def test_forms_print_on_letter_pages_with_legend_and_schedule(open_page, viewer, year):
    weeks = [
        (f"2009-{m}-{d:02}", f"2009-{m}-{d + 6:02}") for m in (8, 9, 10) for d in (1, 8, 15, 22)
    ]
    periods = ({"start_date": a, "end_date": b, "mark": "Lower Left Left"} for a, b in weeks)
    add_rows(year, "mark-schedule", *periods)
    add_rows(year, "weir", *({"date": "2009-08-21", "length_mm": 400 + n} for n in range(30)))
    page = open_page(viewer)
    letter = (b"792", b"612")
    for slug in FORMS:
        page.goto(f"{year.url('print-form', slug)}?blank")
        assert pages_of(page) == [letter], slug
        assert page.locator(".paper").evaluate("p => p.scrollWidth <= p.clientWidth"), slug
    page.goto(f"{year.url('print-form', 'weir')}?date=2009-08-21")
    assert pages_of(page) == [letter, letter]
    last = page.locator(".paper").last
    for text in ("429", "BRT bright", "Aug 15–Aug 21 Lower Left Left"):
        expect(last).to_contain_text(text)
