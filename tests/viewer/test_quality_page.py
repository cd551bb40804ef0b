"""The page of `process --view`, read in Chromium."""

from pathlib import Path

import numpy as np
import pytest

from browser import number
from pipelines import EPOCH, SAVE, process, write_losing, write_people_table, write_recording
from support import DATA, load_erp

VIEW = "--view page.html"
HOSTILE = "</script><img src=x onerror=alert(1)>"
LARGE = {"do": "detect", "test": "threshold", "name": "large"}
JUMP = {"do": "detect", "test": "sample-to-sample", "threshold": 155, "channels": 2}


@pytest.fixture
def study():
    for name, lost in {"S1": 2, "S2": 9, "S3": 4}.items():
        write_losing(f"raw/{name}.set", lost, channels=("Cz", HOSTILE))


def rows_of(tab, table):
    rows = tab.page.locator(f"{table} tbody tr").all()
    return [row.locator("td").all_text_contents() for row in rows]


def choose(tab, name):
    tab.page.click(f"#people td:has-text('{name}')")


def test_people_and_reasons(study, tab):
    process("raw", EPOCH, LARGE, JUMP, options=VIEW, max_rejected=0.25)
    tab.open()
    assert [[*row[:2], *row[3:]] for row in rows_of(tab, "#people")[1:]] == [
        ["S2excluded", "45.0%", "1 of 10", "10 of 10"],
        ["S3", "20.0%", "6 of 10", "10 of 10"],
        ["S1", "10.0%", "8 of 10", "10 of 10"],
    ]
    assert [[cell.strip() for cell in row] for row in rows_of(tab, "#reasons")] == [
        ["large", "15 (25.0%)", f"{HOSTILE}: 15 none at the other 1"],
        ["sample-to-sample", "4 (6.7%)", f"{HOSTILE}: 4"],
    ]
    assert tab.texts("#details li") == [
        "S2, as 9 of 20 trials (45.0%) are rejected, and max_rejected allows 25%"
    ]
    tab.page.select_option("#order", "name")
    tab.press("j")
    assert tab.texts("#details h2") == ["S1: 2 of 20 trials (10.0%) were rejected"]
    tab.page.click("#show-record")
    assert "more than 25% of their trials" in tab.page.inner_text("#methods")


def test_another_threshold_rejects_what_a_run_with_it_does(study, tab):
    process("raw", EPOCH, LARGE, JUMP, options=VIEW, max_rejected=0.25)
    tab.open()
    for threshold, failed, over in ((125, 9, 1), (175, 2, 0)):
        tab.page.locator(".test input[type=number]").first.fill(str(threshold))
        process("raw", EPOCH, LARGE | {"threshold": threshold}, JUMP)
        lost = sum(load_erp(f"out/S{i}.erp").ntrials.rejected.sum() for i in (1, 2, 3))
        assert tab.texts(".outcome")[0] == (
            f"At {threshold} µV, {failed} epochs would fail this test, and {lost / 60:.1%} of the "
            f"trials would be rejected in all. That puts {over} of 3 people above 25%."
        )


def test_a_score_on_its_threshold_is_shown_as_it_was_judged(tab):
    data = np.zeros(1000)
    data[550] = 100
    write_recording("s.set", data, [(1, 250), (2, 500)])
    process("s.set", EPOCH, LARGE, JUMP | {"threshold": 100, "channels": 1}, options=VIEW)
    tab.open()
    assert [text.split(" failed")[0][-8:].strip() for text in tab.texts(".outcome")] == [
        "1 epoch",
        "0 epochs",
    ]


def test_an_epoch_with_its_stretch_and_the_asme(study, tab):
    process("raw", EPOCH, LARGE, options=VIEW)
    tab.open()
    choose(tab, "S3")
    captions = tab.texts(".cards figcaption")
    assert captions[0].startswith("Failed: ")
    assert number(captions[0].removeprefix("Failed: ")) == pytest.approx(140, abs=0.5)
    assert f"Epoch 4 at {HOSTILE}" in captions[0]
    assert [text.split(":")[0] for text in captions] == 3 * ["Failed"] + 2 * ["Kept"]
    card = ".cards figure:first-child"
    x, width = (float(tab.attributes(f"{card} g > rect", name)[0]) for name in ("x", "width"))
    assert tab.scale(card, "x")(x + width / 2) == pytest.approx(400, abs=1)

    tab.page.select_option("#details select", "1")
    asme = load_erp("out/S3.erp").dataquality[2].data[:, :, 1]
    shown = np.array(rows_of(tab, ".asme"), float)
    order = [["Cz", HOSTILE].index(label) for label in tab.texts(".asme tbody th")]
    assert shown == pytest.approx(asme[order], abs=0.0051)


def test_components_and_cleaning(tab):
    steps = [
        {"do": "remove-components", "components": [2, 5]},
        {"do": "interpolate", "channels": 11},
        {"do": "insert-events", "channels": 1, "relation": ">", "threshold": -1e9, "codes": 1},
        {"do": "epoch", "window": [-40, 200], "events": 1},
    ]
    process(DATA / "erplab/11-spatial/full.set", *steps, options=VIEW)
    tab.open()
    assert tab.texts(".components h3") == ["ICA: 2 of 20 components removed"]
    assert tab.texts(".components .bad strong") == ["Component 2, removed", "Component 5, removed"]
    assert "Interpolated: " in tab.page.inner_text("#details")


def test_stored_components_are_shown_without_a_removal(tab):
    ica = {"icaweights": np.eye(2), "icasphere": np.eye(2)}
    write_recording("s.set", np.ones((2, 999)), [(1, 250)], **ica)
    process("s.set", EPOCH, options=VIEW)
    tab.open()
    assert tab.texts(".components h3") == ["ICA: 0 of 2 components removed"]
    assert tab.texts("#people .flag") == ["2 warnings"]


def test_people_who_differ_were_done_or_failed(study, tab):
    rows = [{"person": f"S{i}", "large.threshold": 135 if i == 2 else ""} for i in (1, 2, 3, 4)]
    process("raw/S1.set", EPOCH, LARGE, people=write_people_table(rows))
    Path("raw/S4.set").write_text("damaged")
    options = f"{VIEW} --skip-done --keep-going"
    process("raw", EPOCH, LARGE, people="people.csv", options=options, code=1)
    tab.open()
    assert "1 of 3 were done in an earlier run" in tab.page.inner_text("#thinned")
    assert "raw/S4.set" in tab.texts("#details li")[0]
    assert "thresholds used: 100 to 135 µV" in tab.texts(".test text")
    choose(tab, "S1")
    assert "without --skip-done" in tab.page.inner_text("#details")


def test_a_large_study_keeps_the_details_of_those_who_lost_most(tab):
    """Each person's sample epochs take 16 MB."""
    for name, spike_uv in {"S1": 0, "S2": 200, "S3": 0, "S4": 200}.items():
        data = np.zeros(200_000)
        data[100_500] = spike_uv
        write_recording(f"raw/{name}.set", data, [(1, 100_000)], rate=100_000)
    process("raw", EPOCH | {"events": 1}, *30 * [LARGE | {"name": ""}], options=VIEW)
    assert 30e6 < Path("page.html").stat().st_size < 40.2e6
    tab.open()
    assert "only the 2 who lost most" in tab.page.inner_text("#thinned")
    choose(tab, "S3")
    assert "had no room" in tab.page.inner_text("#details")
    assert len(rows_of(tab, "#reasons")) == 30


def test_refusals(study):
    assert "web page" in process("raw", EPOCH, options="--view q.pdf", code=2).stderr
    assert "makes no epochs" in process("raw", SAVE, options=VIEW, code=2).stderr
    assert not Path("out").exists()
