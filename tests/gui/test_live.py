"""The live view's scores and averages, against closed forms."""

import base64
import json
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect

from browser import number
from gui_server import settings_of
from support import levels, write_erp

MEAN = {"measure": "mean", "window": "100:200"}


def live(server, channel=0, collapsed=True, **options):
    settings = settings_of(**MEAN | options)
    return server.ask(
        "measure", settings=settings, channel=channel, person=0, isCollapsed=collapsed
    )


def values_in(blocks):
    return np.frombuffer(base64.b64decode(blocks["scores-data"].split("\n")[0]))


@pytest.fixture
def people(home):
    """Three bins of two channels, of which the last is the difference of the others."""
    waves = np.random.default_rng(1).normal(size=(5, 3, 2, 40)).cumsum(axis=-1)
    waves[:, 2] = waves[:, 1] - waves[:, 0]
    for i, own in enumerate(waves):
        write_erp(home / f"s{i + 1}.erp", own, channels=["Fz", "Cz"], trials=[60, 20, 80])
    return waves[..., 20:31].mean(axis=-1) - waves[..., :11].mean(axis=-1)


def test_it_scores_everyone_and_averages_one_channel(server, people):
    server.open(files=".")
    scores = live(server, collapsed=False)
    assert values_in(scores["people"]) == pytest.approx(people.ravel())
    assert scores["channel"] == 1
    assert values_in(scores["average"]) == pytest.approx(people[:, :, 1].mean(axis=0))
    at_fz = live(server, channel=1, collapsed=False, contrast="1-2")
    assert values_in(at_fz["average"]) == pytest.approx([-people[:, 2, 0].mean()])


@pytest.mark.parametrize("options", [{}, {"bins": 3}, {"bins": "1,3"}, {"contrast": "2-1"}])
def test_the_average_over_conditions_never_shows_the_effect(server, people, options):
    server.open(files=".")
    by_trials = (people[:, :2, 1] @ [0.75, 0.25]).mean()
    assert values_in(live(server, **options)["average"]) == pytest.approx([by_trials])


def test_files_that_differ(server, home):
    write_erp(home / "a.erp", levels([1, 2]), channels=["Fz", "Cz"])
    write_erp(home / "b.erp", levels([4, 3]), channels=["Cz", "Fz"])
    write_erp(home / "c.erp", levels([9]), channels=["Fz"])
    write_erp(home / "d.erp", levels([7, 7]), channels=["Fz", "Cz"], start_ms=-90)
    server.open(files=".")
    scores = live(server)
    assert len(values_in(scores["people"])) == 7
    assert values_in(scores["average"]) == pytest.approx([3])
    assert json.loads(scores["average"]["contents"])["sources"][0]["name"] == "Grand average of 2"


def test_a_study_too_large_to_hold_is_cut_and_says_so(server, home):
    write_erp(home / "s0.erp", np.ones((100, 300, 4)), start_ms=-10)
    for person in range(1, 5):
        shutil.copy(home / "s0.erp", home / f"s{person}.erp")
    study = server.open(files=".")["result"]["study"]
    assert (study["held"], study["summary"]["erpsets"]) == (3, 5)


def test_dragging_rescores(window_on, home):
    # On a ramp of 1 µV in 10 ms, a mean is a tenth of the distance between the two middles.
    for person in range(5):
        write_erp(
            home / f"s{person}.erp", np.arange(100.0).reshape(1, 1, -1) + person, start_ms=-200
        )
    window = window_on(home)
    window.settle()

    def shown():
        (text,) = [one for one in window.texts("#live-waveforms text") if one.endswith("µV")]
        return number(text)

    def ends(option, first=0):
        return [float(window.box(option, first + i).input_value()) for i in range(2)]

    window.sees("Average over conditions", "#live-waveforms")
    window.sees("finds an effect where there is none", "#advice")
    assert shown() == 55
    window.drag(450, 350)
    assert ends("window") == pytest.approx([200, 500], abs=2)
    assert shown() == 45
    window.drag(500, 700)
    assert shown() == 55
    window.drag(0, -100)
    assert ends("baseline", 1) == pytest.approx([-200, -100], abs=2)
    assert shown() == 60
    window.drag(50, 150)
    assert shown() == 25
    window.box("window", 1).press("ArrowUp")
    window.settle()
    assert shown() == 25.5


def test_a_flag_leads_to_its_waveform_and_labels_stay_text(window_on, home):
    for person, level in enumerate([1, 2, 3, 2, 90]):
        name = "<img src=x onerror=alert(1)>" if level == 90 else f"s{person}"
        write_erp(home / f"{name}.erp", levels([person, level]), channels=["Cz", "<b>Pz"])
    window = window_on(home)
    window.sees("1 of 10 scores flagged, 0 at Cz", "#flags-title")
    window.click("#flags button")
    window.sees("<img src=x onerror=alert(1)> (90.000 µV)", "#live-waveforms")
    window.sees("1 at <b>Pz", "#flags-title")
    window.go("Data")
    window.sees("Cz, <b>Pz")
    assert window.page.locator("main img, main b").count() == 0


def test_errors_stand_beside_their_fields(window_on, study):
    window = window_on(study)
    window.settle()
    window.box("measure").select_option("fractional-peak-latency")
    window.unfold("Equations and filters")
    for option, wrong, words in [
        ("window", "900", "900"),
        ("fraction", "50", "0.5"),
        ("neighborhood", "three", "three"),
        ("channels", "Pzz", "Pzz"),
        ("bins", "7", "7"),
        ("lowpass", "300", "Hz"),
        ("bin-equations", "b3 = b9 - b1", "9"),
    ]:
        right = window.box(option).input_value()
        window.box(option).fill(wrong)
        expect(window.field(option).get_by_role("alert")).to_contain_text(words)
        window.sees("out of date", "#live-warnings")
        window.box(option).fill(right)
        expect(window.page.locator("#measure .error:visible")).to_have_count(0)


def test_it_notices_files_that_change(window_on, study):
    window = window_on(study)
    window.settle()
    expect(window.page.locator("#files-changed")).to_be_hidden()
    (study / "S6.erp").unlink()
    window.go("Measure")
    window.push("Read them again")
    window.sees("Grand average of 5", "#live-waveforms")
    expect(window.page.locator("#files-changed")).to_be_hidden()
