"""Options, plans, and the requests that are refused."""

import json
import re
from pathlib import Path

import pytest

from support import (
    GRAND,
    MEAN,
    ROOT,
    backends,
    column,
    levels,
    measure,
    numbers,
    refusal,
    run,
    write_erp,
)

S1 = GRAND / "s1.erp"  # -200 to 496 ms at 250 Hz


@pytest.mark.parametrize(
    ("options", "code", "naming"),
    [
        ("mean --window 400:300", 2, ["400:300", "300:400"]),
        ("mean --window 300:505", 1, ["s1.erp", "300:505", "-200 to 496"]),
        ("mean --window 300/400", 2, ["300/400", "300:600"]),
        ("mean --window 300", 2, ["two times"]),
        ("amplitude --window 300:400", 2, ["one time"]),
        ("mean", 2, ["window"]),
        ("mean --window 0:9 --window 0:8", 2, ["--window", "once"]),
        ("mean --window 0:9 --baseline -400:-201", 1, ["s1.erp", "-400:-201", "-200 to 496"]),
        ("mean --window 0:9 --baseline 0:-100", 2, ["reversed"]),
        ("peak-latency --window 0:488 --neighborhood 3", 1, ["s1.erp", "at most 2", "-188:484"]),
        ("peak-latency --window 1:3 --convention continuous", 1, ["s1.erp", "1:3", "0:4"]),
        ("fareaplat --window 0:9 --fraction 50", 2, ["50", "0.5"]),
        ("extrapolated-onset-latency --window 0:9 --second-fraction 80", 2, ["second-fraction 80"]),
        ("fareaplat --window 0:9 --area negative", 2, ["positive", "negative"]),
        ("mean --window 0:9 --polarity negative", 2, ["mean", "polarity negative"]),
        ("area --window 0:9 --neighborhood 3", 2, ["neighborhood 3"]),
        ("peak-latency --window 0:9 --edge offset", 2, ["edge offset"]),
        ("areazt --window 9 --component 1", 2, ["component 1", "overlap"]),
        ("mean --window 0:9 --interp 0", 2, ["interp 0"]),
        ("maen --window 0:9", 2, ['did you mean "mean"']),
        ("mean --window 0:9 --chanels 1", 2, ['did you mean "--channels"']),
        ("mean --window 0:9 --backend z80", 2, ["z80", "scalar"]),
        ("mean --window 0:9 --threads many", 2, ["many"]),
        ("peakampbl --window 260:280 --neighborhood 3 --if-no-peak error", 1, ["s1.erp", "bin 1"]),
        ("peakampbl --window 260:280 --neighborhood 3 --strict", 1, ["no-local-peak"]),
    ],
)
def test_refusals_name_the_value_and_the_remedy(options, code, naming):
    refusal("measure", S1, "--measure", options, code=code, naming=naming)


def test_a_window_just_outside_the_epoch_is_clipped_with_one_warning():
    result = run("measure", S1, S1, "--measure mean --window 300:504")
    assert result.stdout == run("measure", S1, S1, "--measure mean --window 300:496").stdout
    assert result.stderr.count("clipped") == 1


def test_negative_times_need_no_equals_sign():
    spaced = measure(S1, "--measure mean --window -100:0 --baseline -200:-100")
    assert spaced == measure(S1, "--measure=mean --window=-100:0 --baseline=-200:-100")
    assert spaced[0]["window_start_ms"] == "-100"


def test_pre_without_prestimulus_samples_is_the_first_sample():
    file = write_erp("a.erp", [[[3, 4, 8]]], start_ms=20)
    result = run("measure", file, "--measure amplitude --window 40 --format wide-csv")
    assert result.stdout.endswith(",5\n")
    assert "first sample" in result.stderr


def test_upsampled_areas_point_to_the_continuous_convention_once():
    request = "--measure area --window 0:100 --interp 2"
    assert run("measure", S1, S1, request).stderr.count("--convention continuous") == 1
    assert run("measure", S1, request, "--convention continuous").stderr == ""
    assert run("measure", S1, request, "--quiet").stderr == ""


PLAN = """
window = [250, 400]
channels = ["Cz", 5]
neighborhood = 3
if-no-peak = "absolute"

[[measure]]
measure = "mean"

[[measure]]
measure = "peak-latency"
window = "80:140"
polarity = "negative"
bins = 2
cluster = { Back = ["P3", "P4"] }
channels = "Back"
"""


def write_plan(text, encoding="utf-8"):
    Path("plan.toml").write_bytes(text.encode(encoding))
    return "--plan plan.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_plan_equals_its_measures_one_by_one(encoding, line_end):
    mean = measure(S1, "--measure mean --window 250:400 --channels Cz,5")
    peak = measure(
        S1,
        "--measure peak-latency --window 80:140 --polarity negative --neighborhood 3",
        "--if-no-peak absolute --bins 2 --cluster Back=P3,P4 --channels Back",
    )
    assert measure(S1, write_plan(PLAN.replace("\n", line_end), encoding)) == mean + peak


def test_options_override_a_plan():
    assert set(column(measure(S1, write_plan(PLAN), "--bins 3"), "bin")) == {"3"}
    refusal("measure", S1, write_plan(PLAN), "--fraction 0.3", code=2, naming=["fraction 0.3"])
    refusal("measure", S1, write_plan(PLAN), MEAN, code=2, naming=["not both"])


@pytest.mark.parametrize(
    ("before", "after", "naming"),
    [
        ("polarity =", "polarty =", ["line 13", 'did you mean "polarity"']),
        ("neighborhood", "neighbours", ["line 4", "neighborhood"]),
        ('"80:140"', "80:140", ["line 12", "quotes"]),
        ('"mean"', '"mean"\nfraction = 0.3', ["line 7", "fraction 0.3"]),
        ("bins = 2", "bins = true", ["line 14", "bins"]),
        ("bins = 2", "bins = 2\nBins = 1", ["line 15", "twice"]),
        ("[[measure]]", "[[measures]]", ["measures"]),
    ],
)
def test_plan_errors_name_the_line(before, after, naming):
    plan = write_plan(PLAN.replace(before, after))
    refusal("measure", S1, plan, code=2, naming=["plan.toml", *naming])


def test_a_plan_that_an_editor_saved_as_text_is_pointed_out():
    Path("p3.toml.txt").write_text(PLAN)
    refusal("measure", S1, "--plan p3.toml", naming=["there is p3.toml.txt; rename"])


def test_the_example_plan_runs():
    file = write_erp("a.erp", levels([2, 4]), rate=50, channels=["Cz", "Pz"])
    rows = measure(file, "--plan", ROOT / "examples/p3.toml")
    assert column(rows, "label") == ["P3 amplitude"] * 2 + ["P3 latency"] * 2
    assert list(numbers(rows)[:2]) == [4, 2]


@pytest.mark.skipif("cuda" in backends(), reason="this machine has a GPU")
def test_cuda_without_a_device_gives_the_reason():
    reason = json.loads(run("info --json").stdout)["why_no_cuda"]
    assert reason
    assert reason in run("info").stdout
    refusal("measure", S1, MEAN, "--backend cuda", code=2, naming=[reason, "auto"])


def test_every_command_has_an_example():
    listing = run("--help").stdout.split("Commands:")[1].split("\n\n")[0]
    names = re.findall(r"^  (\S.*?)  ", listing, re.MULTILINE)
    assert "measure" in names
    for name in names:
        assert f"  erpmeter {name} " in run(name, "--help").stdout.split("Examples:")[1]


def test_gui_is_offered_among_the_commands():
    refusal("gu", code=2, naming=['did you mean "gui"', "measure"])
    refusal("--foo", code=2, naming=["gui", "measure"])
