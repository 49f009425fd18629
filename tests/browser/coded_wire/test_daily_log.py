import pytest
from playwright.sync_api import expect

from tests.browser.grid import cell, expect_sent, keys, open_form, stored
from tests.fielddata.coded_wire.examples import CODE, LOGS
from tests.helpers import add_rows

pytestmark = pytest.mark.browser

HOLD = ("With a tag", "Without a tag", "Dead in the hold")
TAGGING = ("4c. Retags", "Mistags and practice", "5. Deaths after tagging", "6. Held for the test")
LINES = ("1. Released from the hold", "4d. Tags applied", "7. Day's release")


def fill(page, row, labels, *texts):
    for label, text in zip(labels, texts, strict=True):
        cell(page, label, row).focus()
        keys(page, f"{text}\t")


def expect_lines(page, row, labels, *texts):
    for label, text in zip(labels, texts, strict=True):
        expect(cell(page, label, row)).to_have_text(text)


def test_three_days_typed_offline_fill_the_release_form(open_page, year, biologist):
    add_rows(year, "tag-codes", {"tag_code": CODE, "spool_size": 2500})
    add_rows(year, "smolt-samples", *[{"date": "2009-04-20"}] * 20)
    page = open_form(open_page(biologist), year, "smolt-log")
    page.context.set_offline(True)

    fill(page, 1, ("Date", "Tag code"), "4/20", "04-99-01")
    fill(page, 1, ("4a. Ending number", "4b. Beginning number"), 1212, 1000)
    fill(page, 1, TAGGING, 8, 4, 2, 100)
    expect_lines(page, 1, LINES, "0", "200", "98")
    fill(page, 2, ("Date", *HOLD, "4a. Ending number"), "4/21", 98, 1, 1, 1365)
    fill(page, 2, TAGGING, 3, 0, 0, 100)
    expect_lines(page, 2, LINES, "99", "150", "149")
    fill(page, 3, ("Date", *HOLD), "4/22", 100, 0, 0)
    expect_lines(page, 3, LINES, "100", "0", "100")
    expect_lines(page, 2, ("Retention", "Left on the spool"), "99.0%", "2,135")
    expect(cell(page, "1 in 10 sampled, to date", 1)).to_have_text("yes: 20 of 20")
    expect(cell(page, "1 in 10 sampled, to date", 2)).to_have_text("no: 20 of 35")

    page.context.set_offline(False)
    expect_sent(page, 3)
    page.get_by_role("link", name="Tagging summary and release forms").click()
    page.get_by_role("link", name="Release form 04-99-01").click()
    expect(page.locator("#box-9a")).to_have_text("99.4%")
    boxes = {box: page.locator(f"#box-{box}").inner_text() for box in range(19, 32)}
    assert boxes == {
        **{19: "350", 20: "1", 21: "2", 22: "347", 23: "100%", 24: "347", 25: "99.4%"},
        **{26: "345", 27: "2", 28: "0", 29: "0", 30: "0", 31: "347"},
    }


def test_each_code_carries_its_own_counter_and_held_fish(open_page, year, biologist):
    other = {"tag_code": "049902", "machine": "M2", "counter_start": 70, "counter_end": 90}
    add_rows(year, "smolt-log", LOGS[0] | {"machine": "M1"}, {"date": "2009-04-20", **other})
    page = open_form(open_page(biologist), year, "smolt-log")
    fill(page, 3, ("Date", "Tag code", *HOLD), "4/21", "49901", 97, 3, 0)
    fill(page, 3, ("4a. Ending number",), 1300)
    expect_lines(page, 3, LINES, "100", "88", "188")
    expect(page.get_by_text("under 98%").first).to_be_visible()
    expect_sent(page, 3)
    assert stored(year, "smolt-log", "machine", "counter_start")[2] == ("M1", 1212)
