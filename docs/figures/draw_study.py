"""Redraws viewer.png, gui.png, and the figures of `erpmeter plot` with the commands beside them."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SHOWN = ("waveforms.svg", "maps.svg", "filter.svg", "curve.svg", "windows.svg", "trials.svg")
MANUAL = (ROOT / "README.md").read_text() + (ROOT / "docs/figures.md").read_text()
EXAMPLES = "".join((ROOT / f"docs/{page}.md").read_text() for page in ("multiverse", "reliability"))
COMMANDS = [
    "erpmeter simulate --files 20 --channels 64 -o study",
    "erpmeter measure study --measure mean,peak-latency --window 300:600 -o p3.csv --view p3.html",
    *re.findall(r"^erpmeter (?:plot|permute) .*", MANUAL, re.MULTILINE),
    *re.findall(r"^```sh\n(.*?)^```", EXAMPLES, re.MULTILINE | re.DOTALL),
]

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    path = {"PATH": f"{ROOT / 'build/release/bin'}{os.pathsep}{os.environ['PATH']}"}
    Path(folder, "choices.toml").write_text(EXAMPLES.split("```toml\n")[1].split("```")[0])
    subprocess.run(["bash", "-ec", "\n".join(COMMANDS)], cwd=folder, env=path, check=True)
    for name in SHOWN:
        shutil.copy(Path(folder, name), HERE)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1366, "height": 720})
    page.goto(Path(folder, "p3.html").as_uri())
    page.screenshot(path=HERE / "viewer.png")
    words = [str(ROOT / "build/release/bin/erpmeter"), "gui", "--no-browser", f"{folder}/study"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        page.goto(server.stdout.readline())
        page.select_option("#live-channel", label="Pz")
        page.select_option('#measure [data-option="measure"] select', "fractional-area-latency")
        page.select_option('#measure [data-option="area"] select', "positive")
        page.wait_for_selector('#live[aria-busy="false"]')
        page.screenshot(path=HERE / "gui.png")
        server.terminate()
