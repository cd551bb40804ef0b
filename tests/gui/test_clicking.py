"""From a folder to saved results, by clicking alone."""

import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from firefox import when_written
from gui_server import in_shell
from support import levels, numbers, parse, run, write_erp


def assert_the_history_repeats(window, *paths):
    first = [path.read_bytes() for path in paths]
    for path in paths:
        path.unlink()
    window.go("History")
    window.sees(paths[0].name, "#run")
    in_shell(window.page.locator("#run-shell").text_content(), Path.cwd())
    assert [path.read_bytes() for path in paths] == first


def assert_has_the_usual_scores(path):
    """Those of the form as it opens, for the study in the same folder."""
    rows = parse(path.read_text())
    assert len(rows) == 6 * 2 * 6
    typed = run("measure . --measure mean --window 300:600 --format csv", cwd=path.parent)
    assert rows == parse(typed.stdout)


def test_a_table_a_jackknife_and_a_figure(window_on, study):
    window = window_on()
    window.push("study")
    window.sees("S6.erp")
    window.push("Open this folder")
    window.sees("6 ERPsets in study")
    window.push("Measure")
    window.box("measure").select_option(label="Peak latency")
    window.pick("Channels", "1: Pz", "2: Cz")
    window.save("Save table…")
    window.sees("Saved scores.csv")
    typed = "--measure peak-latency --window 300:600 --channels Pz,Cz"
    assert (study / "scores.csv").read_text() == run(
        "measure . --format csv", typed, cwd=study
    ).stdout
    assert_the_history_repeats(window, study / "scores.csv")

    window.go("Measure")
    window.push("Jackknife…")
    window.pick("Contrast")
    window.push("Run")
    viewer = window.page.frame_locator("#statistics iframe")
    expect(viewer.locator("#sentence")).to_contain_text("Rare - Frequent at")
    window.push("Table")
    window.sees("The table has 2 rows")
    window.save("Save table…")
    window.sees("Saved jackknife.csv")
    tests = run("jackknife . --contrast 2-1", typed, cwd=study).stdout
    assert (study / "jackknife.csv").read_text() == tests
    assert_the_history_repeats(window, study / "jackknife.csv")

    window.go("Measure")
    window.push("Figure…", "Run")
    expect(window.front().locator("img")).to_have_attribute("src", re.compile("Pz.*Cz", re.DOTALL))
    window.save("Save figure…", "SVG, to edit (.svg)")
    window.sees("Saved waveforms.svg")
    assert_the_history_repeats(window, study / "waveforms.svg")


def test_a_pipeline(window_on, home):
    run("simulate --raw --files 2 --channels 4 --events 40 -o", home / "raw")
    window = window_on(home / "raw")
    window.sees("2 recordings in raw")
    window.push("Build a pipeline")
    window.add_step("Extract epochs")
    window.pick("Events", "S  1", "S  2")
    window.add_step("Detect artifacts")
    window.pick("Channels", "5: VEOG")
    window.add_step("Filter")
    window.sees("half-amplitude cutoff 0.1 Hz", "#preview")
    window.push("Move up", "Move up")
    window.sees("Step 1: Filter")
    window.save("Process everyone…")
    window.sees("Take recordings through a pipeline")
    window.push("Run")
    expect(window.page.frame_locator("#tools iframe").locator("#summary")).to_contain_text(
        "2 people"
    )

    Path("typed.toml").write_text(
        '[[step]]\ndo="filter"\nhighpass=0.1\n[[step]]\ndo="epoch"\nwindow=[-200,800]\n'
        'events=["S1","S2"]\n[[step]]\ndo="detect"\ntest="peak-to-peak"\nchannels="VEOG"'
    )
    mean = "--measure mean --window 300:600 --format csv"
    typed = parse(run("measure", home / "raw", "--pipeline typed.toml", mean).stdout)
    clicked = parse(run("measure", home / "raw/erpsets", mean).stdout)
    assert numbers(clicked) == pytest.approx(numbers(typed))
    assert_the_history_repeats(window, *sorted((home / "raw/erpsets").iterdir()))
    window.push("Open these files")
    window.sees("Grand average of 2", "#live-waveforms")


def test_a_list_ticked_files_and_who_differs(window_on, home):
    for name in "abc":
        write_erp(home / f"{name}.erp", levels([1, ord(name)]), channels=["Fz", "Cz"])
    write_erp(home / "d.erp", levels([1]), channels=["Fz"], rate=200)
    (home / "list.txt").write_text("a.erp\nc.erp\nb.erp\n")
    window = window_on(home)
    window.sees("d.erp: without Cz", "#data-summary")
    window.sees("d.erp: -100 to 95 ms at 200 Hz", "#data-summary")
    window.push("Open a list…")
    window.answer("list.txt")
    window.sees("3 ERPsets", "#summary")
    for name in ("a.erp", "b.erp"):
        window.front().get_by_label(name).check()
    window.push("Open ticked files")
    window.sees("2 ERPsets", "#summary")


def test_reloading_loses_nothing_and_a_run_can_be_loaded_again(window_on, home):
    run("simulate --files 40 --channels 4 -o", home)
    window = window_on(home)
    window.box("measure").select_option("peak-amplitude")
    window.box("polarity").select_option("negative")
    window.save("Save table…")
    window.sees("Saved scores.csv")
    window.box("measure").select_option("area")
    window.go("Statistics")
    window.front().get_by_label("What to do").select_option("permute")
    for option, text in {"contrast": "2-1", "draws": "1000000000"}.items():
        window.box(option).fill(text)
    window.box("measure").select_option("peak-latency")
    window.box("window").fill("300")
    window.box("window", 1).fill("600")
    window.push("Run")
    window.sees("Running permute", "#task")

    window.page.reload()
    expect(window.page.locator("#task")).to_be_visible()
    expect(window.box("draws")).to_have_value("1000000000")
    window.click("#cancel")
    expect(window.page.locator("#task")).to_be_hidden()
    window.go("Measure")
    expect(window.box("measure")).to_have_value("area")
    window.go("History")
    window.push("Load into its form")
    window.sees("Negative peak amplitude", "#live-waveforms")


def test_it_asks_before_replacing(window_on, study):
    (study / "scores.csv").write_text("mine")
    window = window_on(study)
    window.settle()
    window.save("Save table…")
    window.answer("Cancel")
    expect(window.page.locator("#task")).to_be_hidden()
    assert (study / "scores.csv").read_text() == "mine"
    window.save("Save table…")
    window.answer("Replace")
    window.sees("Saved scores.csv")
    assert_has_the_usual_scores(study / "scores.csv")


def test_saving_under_a_pasted_path(window_on, study):
    def save_as(name):
        window.push("Save table…")
        window.front().get_by_label("Name", exact=True).fill(name)
        window.front().get_by_role("button", name="Save", exact=True).click()

    window = window_on(study)
    window.settle()
    save_as("results/")
    window.sees("Type a name.", "dialog")
    window.answer("Cancel")
    save_as(f'"{study}/p3.csv"')
    window.sees("Saved p3.csv")
    assert_has_the_usual_scores(study / "p3.csv")


def test_by_keyboard_alone(window_on, study):
    window = window_on()

    def reach(text):
        for _ in range(80):
            window.press("Tab")
            if window.page.evaluate("document.activeElement.textContent") == text:
                return window.press("Enter")
        pytest.fail(f"Tab does not reach {text}")

    window.sees("study", "#data-browser")
    reach("study")
    window.sees("S1.erp")
    reach("Open this folder")
    window.sees("6 ERPsets")
    reach("Measure")
    reach("Save table…")
    window.page.wait_for_selector("dialog")
    window.press("Enter")
    window.sees("Saved scores.csv")
    assert_has_the_usual_scores(study / "scores.csv")


def test_every_option_of_every_command_has_a_field(window_on, study):
    window = window_on(study)
    window.settle()
    window.go("Data")
    of_data = {"list", *window.attributes("#data [data-option]", "data-option")}
    of_terminal = {"help", "quiet", "methods", "caption", "example"}
    offered = set()
    for tab in ("Statistics", "Figures", "Tools"):
        window.go(tab)
        choice = window.front().get_by_label("What to do")
        for command in window.attributes("main:not([hidden]) .choosing option", "value"):
            choice.select_option(command)
            fields = window.attributes("main:not([hidden]) [data-option]", "data-option")
            flags = re.findall(
                r"^  (?:-\w,)?--([\w-]+)", run(command, "--help").stdout, re.MULTILINE
            )
            assert set(flags) - set(fields) <= of_data | of_terminal, command
            offered.add(command)
    listed = re.findall(r"^  ([a-z][a-z -]*?)  ", run("--help").stdout, re.MULTILINE)
    assert offered == set(listed) - {"gui"}


def test_a_plan_is_not_overridden_by_what_the_form_had(window_on, study):
    (study / "plan.toml").write_text('[[measure]]\nmeasure = "area"\nwindow = "100:200"\n')
    window = window_on(study)
    window.settle()
    window.push("Jackknife…")
    window.unfold("What to measure")
    window.box("plan").fill("plan.toml")
    window.push("Run")
    window.sees("Run 1")
    assert window.server.ask("hello")["history"][0]["shell"][1].endswith(". --plan plan.toml")


def test_a_typed_value_counts_even_if_it_is_another_measures_default(window_on, study):
    window = window_on(study)
    window.box("measure").select_option("threshold-onset-latency")
    window.box("threshold").fill("1")
    window.box("duration").fill("50")
    window.save("Save table…")
    window.sees("Saved scores.csv")
    assert "--duration 50" in window.server.ask("hello")["history"][0]["shell"][1]


def test_settings_stay_with_their_folder(window_on, home, study):
    run("simulate --files 3 --channels 2 -o", home / "other")
    window = window_on()

    def open_folder(name, people):
        window.go("Data")
        window.push("home")
        window.push(name)
        window.sees("S1.erp", "#data-browser")
        window.push("Open this folder")
        window.sees(f"{people} ERPsets in {name}", "#summary")
        window.go("Measure")

    open_folder("study", 6)
    window.unfold("Equations and filters")
    window.box("lowpass").fill("20")
    open_folder("other", 3)
    expect(window.box("lowpass")).to_have_value("")
    open_folder("study", 6)
    expect(window.box("lowpass")).to_have_value("20")
    window.go("Statistics")
    window.front().get_by_label("What to do").select_option("pointwise")
    window.push("Take the settings of Measure")
    expect(window.box("lowpass")).to_have_value("20")


def test_an_old_result_is_marked_and_the_script_of_all_runs_works(window_on, study):
    window = window_on(study)
    window.settle()
    window.push("Figure…", "Run")
    window.sees("Run 1")
    note = window.front().get_by_text("of other settings")
    expect(note).to_be_hidden()
    window.box("channels").fill("Pz")
    expect(note).to_be_visible()
    window.push("Run")
    window.sees("Run 2")
    window.save("Save figure…", "SVG, to edit (.svg)")
    window.sees("Saved waveforms.svg")
    expect(note).to_be_hidden()
    figure = (study / "waveforms.svg").read_bytes()
    (study / "waveforms.svg").unlink()
    window.go("History")
    window.save("Save all as commands…")
    in_shell(when_written(study, "analysis.sh").read_text(), Path.cwd())
    assert (study / "waveforms.svg").read_bytes() == figure


def test_only_the_files_of_a_run_are_opened_after_it(window_on, study):
    run("simulate --files 8 --channels 6 -o", study / "transformed")
    window = window_on(study)
    window.settle()
    window.go("Tools")
    window.front().get_by_label("What to do").select_option("transform")
    window.box("lowpass").fill("30")
    window.push("Run")
    window.answer("Replace all")
    window.push("Open these files")
    window.sees("6 ERPsets in transformed", "#summary")


@pytest.mark.parametrize(
    ("kind", "purpose", "expected"),
    [
        ("Channel", "A new reference", [[-2, -1, 3], [-10, 0, 10]]),
        ("Channel", "The difference of two channels", [[1, 2, 6, 1], [10, 20, 30, 10]]),
        ("Bin", "The difference of two bins", [[1, 2, 6], [10, 20, 30], [9, 18, 24]]),
        ("Bin", "Contralateral and ipsilateral waves", [[-4.5], [6], [10.5]]),
    ],
)
def test_equations_are_written_for_the_user(window_on, home, kind, purpose, expected):
    write_erp(home / "s.erp", levels([1, 2, 6], [10, 20, 30]), channels=["PO7", "PO8", "Pz"])
    window = window_on(home)
    window.settle()
    window.unfold("Equations and filters")
    window.push(f"Write… {kind} equations")
    window.front().get_by_label("Purpose").select_option(label=purpose)
    window.answer("Add")
    window.save("Save table…", "NumPy (.npy)")
    window.sees("Saved scores.npy")
    assert np.load(home / "scores.npy")[0, 0] == pytest.approx(np.array(expected))


def test_in_firefox(firefox_tab, start, study):
    firefox_tab.ask("SetTimeouts", implicit=60_000)
    firefox_tab.ask("Navigate", url=start("--no-browser", study).address)
    firefox_tab.ask("FindElement", using="css selector", value="#live-waveforms .waveform")
    for selector in ("#to-jackknife", "#statistics .actions .primary", "#statistics iframe[src]"):
        firefox_tab.click(selector)
    firefox_tab.ask("SwitchToFrame", id=0)
    firefox_tab.click('[data-view="record"]')
    assert firefox_tab.texts("#command") == ["erpmeter jackknife . --measure mean --window 300:600"]
