"""The previews, against counts that are known, and the way of a pipeline to and from its file."""

import re
import shutil
from collections import Counter
from pathlib import Path

import pytest
from playwright.sync_api import expect

from gui_server import settings_of
from manual import DOCS, examples
from support import ROOT, contents_of, parse, run


@pytest.fixture
def raw(home):
    run("simulate --raw --files 2 --channels 4 --events 60 -o", home)
    return home


def opened(window_on, folder):
    window = window_on(folder)
    window.push("Build a pipeline")
    return window


def test_bins_are_counted_as_they_are_typed(window_on, raw):
    before = contents_of(raw)
    types = re.findall(r"^Mk\d+=\w+,([^,]+)", (raw / "S2.vmrk").read_text(), re.MULTILINE)
    counts = Counter(types)
    window = opened(window_on, raw)
    window.add_step("Event list")
    window.add_step("Assign bins")
    window.page.select_option("#preview-person", label="S2")
    descriptors = window.page.get_by_label("Bin descriptors")
    expect(descriptors).to_have_value((raw / "bins.txt").read_text())
    descriptors.fill("bin 1\nRare\n.{2}\nbin 2\nBoth\n.{1;2")
    window.sees("line 6", "#step-form")
    descriptors.press("Control+End")
    descriptors.press("}")
    assert window.rows("Events") == [["1: Rare", str(counts["S  2"])], ["2: Both", "60"]]
    assert contents_of(raw) == before

    window.save("Save…")
    window.answer("Replace")
    expect(window.page.locator("#pipeline-name")).to_have_text("study.pipeline.toml")
    assert (raw / "bins.txt").read_text() == "bin 1\nRare\n.{2}\nbin 2\nBoth\n.{1;2}"


def test_the_epochs_that_a_threshold_rejects_are_those_that_a_run_rejects(window_on, raw):
    window = opened(window_on, raw)
    window.add_step("Extract epochs")
    window.pick("Events", "S  1", "S  2")
    window.add_step("Detect artifacts")
    rejected = []
    for threshold in (100, 250):
        window.box("threshold").fill(str(threshold))
        Path("typed.toml").write_text(
            '[[step]]\ndo="epoch"\nwindow=[-200,800]\nevents=["S1","S2"]\n'
            f'[[step]]\ndo="detect"\ntest="peak-to-peak"\nthreshold={threshold}'
        )
        run("process", raw / "S1.vhdr", "--pipeline typed.toml -o out --report trials.csv")
        report = [
            [row["accepted"], row["rejected"]] for row in parse(Path("trials.csv").read_text())
        ]
        assert [row[1:3] for row in window.rows("Accepted")] == report
        rejected.append(sum(int(row[1]) for row in report))
        window.sees(f"This test rejects {rejected[-1]} of 60 epochs", "#preview")
    assert rejected[0] > rejected[1]


def test_a_fault_is_shown_at_its_step(window_on, raw):
    window = opened(window_on, raw)
    window.add_step("Resample")
    expect(window.field("rate").get_by_role("alert")).to_contain_text("is needed")
    window.add_step("Re-reference")
    window.sees("Step 1 (Resample)", "#preview")
    window.click("#steps .faulty")
    window.box("rate").fill("128")
    window.sees("at 128 Hz", "#preview")
    window.page.reload()
    window.sees("2. Re-reference", "#steps")
    expect(window.box("rate")).to_have_value("128")


def test_a_pipeline_that_is_opened_and_saved_does_the_same(window_on, raw):
    window = opened(window_on, raw)
    window.push("Open…")
    window.answer("p3.pipeline.toml")
    window.sees("Detect artifacts", "#steps")
    window.push("Save…")
    window.front().get_by_label("Name").fill("elsewhere/copy")
    window.answer("Save")
    expect(window.page.locator("#pipeline-name")).to_have_text("copy.toml")
    typed, saved = (
        run("measure", raw, "--pipeline", raw / name, "--measure mean --window 300:600").stdout
        for name in ("p3.pipeline.toml", "elsewhere/copy.toml")
    )
    assert saved == typed


def test_changes_that_are_not_saved_are_not_passed_over(window_on, raw):
    window = opened(window_on, raw)
    window.push("Open…")
    window.answer("p3.pipeline.toml")
    window.sees("Assign bins", "#steps")
    window.click("#process")
    window.sees("Take recordings through a pipeline")
    window.go("Pipeline")
    window.click('#steps button:has-text("Assign bins")')
    descriptors = window.page.get_by_label("Bin descriptors")
    expect(descriptors).not_to_have_value("")
    descriptors.fill("bin 1\nMine\n.{1}")
    window.box("file").fill("truth.csv")
    window.answer("Cancel")
    expect(descriptors).to_have_value("bin 1\nMine\n.{1}")
    window.go("Tools")
    window.push("Run")
    window.sees("are not saved", "dialog")


def test_data_lists_the_recordings_that_a_pipeline_takes(server, raw):
    Path("save.toml").write_text('[[step]]\ndo = "save"\nfile = "S3.set"')
    run("process", raw / "S1.vhdr", "--pipeline save.toml -o", raw)
    recordings = server.open(files=".")["result"]["recordings"]
    assert [one["file"] for one in recordings] == ["./S1.vhdr", "./S2.vhdr", "./S3.set"]


def test_the_manuals_pipelines_read_back_as_they_were(server, home):
    shutil.copy(ROOT / "examples/erp_core_p3/p3.pipeline.toml", home / "core.toml")
    for topic in ("pipelines", "events", "artifacts", "ica"):
        text = examples(DOCS / f"{topic}.md", "toml")[0]
        (home / f"{topic}.toml").write_text(text)
    for path in sorted(home.glob("*.toml")):
        draft = server.ask("read-pipeline", path=path.name)
        assert len(draft["steps"]) == len(re.findall(r"^\[\[step", path.read_text(), re.MULTILINE))
        path.write_text(server.ask("pipeline-text", draft=draft))
        assert server.ask("read-pipeline", path=path.name) == draft


def test_a_preview_follows_a_change_of_an_earlier_step(server, raw):
    def channels_after(*equations):
        steps = [
            {"kind": "channel-equations", "name": "", "settings": settings_of(equations=line)}
            for line in equations
        ]
        draft = {"path": "new.toml", "settings": [], "steps": steps, "texts": {}}
        preview = server.ask(
            "preview", settings=settings_of(files="."), draft=draft, person=0, step=1
        )
        return preview["after"]["channels"]

    assert channels_after("delerpchan(1)", "delerpchan(1)") == ["Fz", "Oz", "VEOG"]
    assert channels_after("delerpchan(1)", "delerpchan(2)") == ["Cz", "Oz", "VEOG"]
    assert channels_after("delerpchan(2)", "delerpchan(2)") == ["Pz", "Oz", "VEOG"]
