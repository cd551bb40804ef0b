"""Redraws quality.png, with the pipeline of artifacts.md. Run it with build/venv/bin/python."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).resolve().parent
PROGRAM = HERE.parents[1] / "build/release/bin/erpmeter"
COMMANDS = [
    "simulate --raw --files 12 --channels 8 --events 80 --blinks 12 -o raw",
    "process raw --pipeline artifacts.pipeline.toml -o erpsets --view quality.html",
]

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    steps = (HERE.parent / "artifacts.md").read_text().split("```")[1].removeprefix("toml")
    Path(folder, "artifacts.pipeline.toml").write_text(steps)
    for command in COMMANDS:
        subprocess.run([PROGRAM, *command.split()], cwd=folder, check=True)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1366, "height": 940})
    page.goto(Path(folder, "quality.html").as_uri())
    page.keyboard.press("j")
    page.screenshot(path=HERE / "quality.png")
