"""The grid in Chromium, in a simulated season of 50,000 fish on SQLite.

python -m benchmarks.entry
"""

import random
import sys
from statistics import median
from typing import Any

from playwright.sync_api import Page, sync_playwright

from tests.machine import launch_options
from tests.processes import PASSWORD

from .harness import installation, report
from .seasons import SHEET_ROWS, YEAR, write_season

FISH, TYPED_FISH = 50_000, 40
# 30 keys a second, twice a very fast typist's rate.
KEY_DELAY_MS = 33

# Every time is taken inside the page, and ends after the frame that shows the result.
STOPWATCH = """
const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
window.times = {keys: [], saves: []};
const left = new Map();
addEventListener("keydown", async event => {
    if (event.key === "Enter") left.set(event.target.closest("tbody"), event.timeStamp);
    await painted();
    times.keys.push(performance.now() - event.timeStamp);
}, true);
let [usable, whole] = [false, false];
const stamp = name => painted().then(() => times[name] = performance.now());
addEventListener("focusin", ({target}) => {
    if (!usable && target.ariaLabel === `Length, row ${ROWS + 1}`) usable = stamp("usable");
});
new MutationObserver(() => {
    if (!whole && document.querySelectorAll("[data-state=server]").length >= ROWS) {
        whole = stamp("whole");
    }
    for (const [row, at] of left) {
        const saved = row?.dataset.state === "server" && left.delete(row);
        if (saved) times.saves.push(performance.now() - at);
    }
}).observe(document, {subtree: true, childList: true, attributeFilter: ["data-state"]});
""".replace("ROWS", str(SHEET_ROWS))


def open_sheet(page: Page, address: str) -> list[float]:
    """Seconds until the cursor is under the last rows, and until all the rows are made."""
    page.goto("about:blank")
    page.goto(address)
    page.wait_for_function("() => times.whole && times.usable")
    page.locator("#entry[data-ready]").wait_for()
    return page.evaluate("[times.usable / 1000, times.whole / 1000]")


def type_fish(page: Page, lengths: list[int], pause_ms: int) -> None:
    for length in lengths:
        for key in [*str(length), "Tab", "m", "Tab", "b", "Enter"]:
            page.keyboard.press(key, delay=KEY_DELAY_MS)
        page.wait_for_timeout(pause_ms)
    page.get_by_text("all on the server").wait_for()


def measure(weirbook: Any, page: Page) -> bool:
    form = f"/projects/big/years/{YEAR}/forms/weir/"
    page.goto("/login/")
    page.get_by_label("Username").fill("robot")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.wait_for_url("/")
    page.goto(form)
    page.get_by_text("Ready to use offline.").wait_for(timeout=120_000)
    keys = [sheet["key"] for sheet in page.request.get(f"{form}sheets.json").json()["sheets"]]
    page.add_init_script(STOPWATCH)
    # Ten sheets that this device has never seen, then the last one, to type under its rows.
    opening = [open_sheet(page, f"{form}#{key}&open") for key in keys[20:30]]
    open_sheet(page, f"{form}#{keys[0]}&open")
    lengths = random.Random(1).choices(range(400, 800), k=2 * TYPED_FISH)
    type_fish(page, lengths[:TYPED_FISH], pause_ms=300)
    saves = [ms / 1000 for ms in page.evaluate("times.saves")]
    type_fish(page, lengths[TYPED_FISH:], pause_ms=0)
    strokes = [ms / 1000 for ms in page.evaluate("times.keys")]
    rows = weirbook.api(f"{form[1:]}?changed_since=1")["results"]
    exact = [(r["length_mm"], r["sex"], r["condition"]) for r in rows] == [
        (length, "M", "BRT") for length in lengths
    ]
    met = [
        report("A 200-row sheet is ready to type in", [pair[0] for pair in opening], 0.5),
        report("A key shows", strokes, 0.05),
        report("A row is on the server, from Enter", saves, 0.1),
    ]
    print(
        f"Its rows out of sight are all made after {median(p[1] for p in opening):.2f} s (median)"
    )
    print(
        f"{len(strokes)} keys at up to 30 a second: {'none dropped' if exact else 'SOME DROPPED'}"
    )
    return all(met) and exact


def main() -> None:
    with installation(agency=False) as weirbook, sync_playwright() as playwright:
        weirbook.run("import_data", "big", YEAR, write_season(weirbook.folder / "season", FISH))
        weirbook.authorize("big", password=True)
        with weirbook.server(), playwright.chromium.launch(**launch_options()) as browser:
            sys.exit(not measure(weirbook, browser.new_page(base_url=weirbook.url)))


if __name__ == "__main__":
    main()
