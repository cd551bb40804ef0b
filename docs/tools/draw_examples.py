"""Redraws the manual's pictures by running the examples that stand beside them.

usage: scripts/test && build/venv/bin/python docs/tools/draw_examples.py
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from manual import DOCS, FIGURES, PROGRAM, TUTORIALS, examples, follow

PLOTS = ("maps.svg", "filter.svg", "curve.svg", "windows.svg", "trials.svg")
TUTORIAL_PLOTS = {
    "recordings/figure1.svg": "tutorial-grand-average.svg",
    "recordings/figure2.svg": "tutorial-maps.svg",
    "cluster/figure1.svg": "tutorial-mega-study.svg",
    "erpsets/figure1.svg": "waveforms.svg",
}


def run(commands: list[str], folder: Path) -> None:
    path = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", "-ec", "\n".join(commands)], cwd=folder, env=path, check=True)


def open_page(tab: Page, address: str, height: int) -> None:
    tab.set_viewport_size({"width": 1366, "height": height})
    tab.goto(address)


def draw_study(tab: Page, folder: Path) -> None:
    (folder / "choices.toml").write_text(examples(DOCS / "multiverse.md", "toml")[0])
    on_figures = "".join(examples(DOCS / "figures.md", "sh"))
    commands = [
        "erpmeter simulate --files 20 --channels 64 -o study",
        "erpmeter measure study --measure mean,peak-latency --window 300:600 -o p3.csv"
        " --view p3.html",
        *re.findall(r"^erpmeter (?:plot|permute) .*", on_figures, re.MULTILINE),
        *examples(DOCS / "multiverse.md", "sh"),
        *examples(DOCS / "reliability.md", "sh"),
    ]
    run(commands, folder)
    for name in PLOTS:
        shutil.copy(folder / name, FIGURES)
    open_page(tab, (folder / "p3.html").as_uri(), 720)
    tab.screenshot(path=FIGURES / "viewer.png")


def draw_gui(tab: Page, study: Path) -> None:
    words = [str(PROGRAM), "gui", "--no-browser", str(study)]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout is not None
        open_page(tab, server.stdout.readline(), 720)
        tab.select_option("#live-channel", label="Pz")
        tab.select_option('#measure [data-option="measure"] select', "fractional-area-latency")
        tab.select_option('#measure [data-option="area"] select', "positive")
        tab.wait_for_selector('#live[aria-busy="false"]')
        tab.screenshot(path=FIGURES / "gui.png")
        server.terminate()


def draw_tutorials(tab: Page, home: Path) -> None:
    for tutorial in TUTORIALS:
        follow(tutorial, home)
    folder = home / "erpmeter-tutorials"
    for made, shown in TUTORIAL_PLOTS.items():
        shutil.copy(folder / made, FIGURES / shown)
    open_page(tab, (folder / "erpsets/p3.html").as_uri(), 720)
    tab.get_by_text("Waveforms", exact=True).first.click()
    tab.screenshot(path=FIGURES / "tutorial-scores.png")
    open_page(tab, (folder / "recordings/quality.html").as_uri(), 940)
    tab.get_by_text("S8").first.click()
    tab.screenshot(path=FIGURES / "quality.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        draw_study(tab, Path(scratch))
        draw_gui(tab, Path(scratch, "study"))
        draw_tutorials(tab, Path(scratch))


if __name__ == "__main__":
    main()
