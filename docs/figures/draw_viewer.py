"""Takes viewer.png from the page that scripts/demo writes."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright

FIGURES = Path(__file__).resolve().parent
PAGE = FIGURES.parents[1] / "build/demo/p3.html"

with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1366, "height": 620})
    page.goto(f"{PAGE.as_uri()}#file=3&bin=2&channel=1&measure=2&show=overlay-source")
    page.screenshot(path=FIGURES / "viewer.png")
