"""How soon the live view of `erpmeter gui` shows a change, in a real browser."""

import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from bench import native
from bench.timing import Note, Settings

PEOPLE = 40
# From the event of a typed or dragged window to the first task after the new plots are painted.
TIME_ONE_CHANGE = """(start) => new Promise((resolve) => {
  const live = document.getElementById("live");
  const box = document.querySelector('#measure [data-option="window"] input');
  const began = performance.now();
  box.value = start;
  box.dispatchEvent(new Event("input", { bubbles: true }));
  new MutationObserver((_, observer) => {
    if (live.ariaBusy !== "false") return;
    observer.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
  }).observe(live, { attributes: true });
})"""


def _delays_ms(page: Page, changes: int) -> list[float]:
    page.wait_for_selector('#live[aria-busy="false"]')
    delays = [float(page.evaluate(TIME_ONE_CHANGE, 250 + change)) for change in range(changes)]
    if page.locator("#live.outdated").count() > 0:
        raise RuntimeError("the live view shows an error")
    return delays


def _both_cases(page: Page, changes: int) -> tuple[list[float], list[float]]:
    usual = _delays_ms(page, changes)
    field = '#measure [data-option="{}"] :is(input, select)'.format
    page.select_option(field("measure"), "fractional-area-latency")
    for fold in ("More options", "Equations and filters"):
        page.click(f'#measure summary:has-text("{fold}")')
    page.fill(field("interp"), "4")
    page.fill(field("lowpass"), "30")
    page.click('#shows [value="people"]')
    return usual, _delays_ms(page, changes)


def live(settings: Settings) -> list[Note]:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        native.simulate(Path(scratch), PEOPLE)
        command = [str(native.PROGRAM), "gui", "--no-browser", scratch]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as server:
            try:
                assert server.stdout is not None
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.goto(server.stdout.readline())
                cases = _both_cases(page, settings.scaled(50))
            finally:
                server.terminate()
    usual, heavy = (
        f"{statistics.median(delays):.0f} ms (at worst {max(delays):.0f})" for delays in cases
    )
    figure = (
        f"The live view of `gui` shows a change in {usual}. With a filter, an upsampled area "
        f"latency and every person drawn, it takes {heavy}."
    )
    return [Note(figure, "under 100 ms")]
