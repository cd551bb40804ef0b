"""--methods and --save-plan, and the files that a run leaves."""

import re
import shlex
import tomllib
from json import loads
from pathlib import Path

import pytest

from support import (
    GRAND,
    MEAN,
    levels,
    measure,
    needs_posix,
    refusal,
    run,
    smooth_noise,
    write_erp,
    write_every_measure,
    write_study,
)

S1 = GRAND / "s1.erp"


def test_the_paragraph_gives_the_times_as_measured():
    options = "--measure peak-latency --polarity negative --neighborhood 3 --window 130:203"
    text = run("measure", S1, options, "--channels Cz,P3 --bins 3 -o s.csv --methods").stdout
    for phrase in (
        "1 ERPset sampled at 250 Hz was scored with " + run("--version").stdout.strip(),
        "negative local peak latency",
        "the mean of the 12 ms on each side",
        "from 128 to 204 ms, the nearest points to 130 to 203 ms",
        "at Cz and P3 in bin 3 (Right rare)",
        "from \N{MINUS SIGN}200 to 0 ms",
        "not interpolated",
        "“erplab” convention",
    ):
        assert phrase in text


def test_the_paragraph_keeps_out_of_the_table():
    result = run("measure", S1, MEAN, "--methods --quiet")
    assert result.stdout == run("measure", S1, MEAN).stdout
    assert "mean amplitude" in result.stderr


def test_exceptions_are_stated_beside_their_measure():
    tables = ['measure="mean"', 'measure="area"\ninterp=4', 'measure="peak-latency"']
    Path("p.toml").write_text('window="100:200"' + "".join(f"\n[[measure]]\n{t}" for t in tables))
    text = run("measure", S1, "--plan p.toml -o s.csv --methods").stdout
    assert re.search(
        "rectified area.*factor of 4.*peak latency.*otherwise, waveforms were not", text
    )
    assert text.count("convention") == 1


def test_snapped_times_are_not_claimed_for_files_that_differ():
    files = [write_erp("a.erp", levels([1])), write_erp("b.erp", levels([1]), rate=125)]
    text = run("measure", files, "--measure mean --window 103:198 -o s.csv --methods").stdout
    assert "differed in rate or epoch" in text
    assert "from 103 to 198 ms." in text


@pytest.mark.parametrize(
    ("command", "phrase"),
    [
        ("jackknife --contrast 2-1", "B2 - B1 was tested by a two-tailed paired t test"),
        ("jackknife --anova", "ANOVA"),
        ("permute --contrast 2-1", "all 16 arrangements"),
        ("permute --draws 10 --seed 7", "10 random draws, seed 7"),
    ],
)
def test_the_paragraph_names_the_test(command, phrase):
    files = write_study([[1, 2], [2, 5], [3, 3], [4, 9]])
    assert phrase in run(command, files, MEAN, "-o t.csv --methods").stdout


def test_a_saved_plan_repeats_the_run():
    path = write_erp("s.erp", smooth_noise(2, 3), channels=["007", 'a"b\\', "Ü"])
    clusters = ["--cluster", 'X=Ü,a"b\\', "--cluster", "Y=label:007"]
    rows = measure(path, write_every_measure(), clusters, "--label 1.50 --save-plan saved.toml")
    assert measure(path, "--plan saved.toml") == rows
    assert tomllib.loads(Path("saved.toml").read_text())["measure"][4]["baseline"] == "-50:20"


@needs_posix
def test_the_pages_command_repeats_the_run():
    words = ["measure", str(S1), "--label", "it's $x", *MEAN.split(), "--view", "a b.html"]
    run(words)
    contents = re.search('id="contents">(.*?)</script>', Path("a b.html").read_text())
    assert shlex.split(loads(contents[1])["command"]) == ["erpmeter", *words]


def test_bad_names_are_refused_before_anything_is_read():
    Path("p.toml").write_text('[[measure]]\nmeasure="mean"\nwindow="0:100"')
    refusal("measure absent.erp", MEAN, "--view s.erp", code=2, naming=["s.erp", ".html"])
    refusal("measure absent.erp", MEAN, "--save-plan p.csv", code=2, naming=["p.csv", ".toml"])
    refusal(
        "measure absent.erp", MEAN, "--view /dev/null/p.html", naming=["/dev/null", "cannot be"]
    )
    refusal(
        "measure",
        S1,
        "--plan p.toml --save-plan p.toml",
        code=2,
        naming=["p.toml", "replace an input"],
    )
    refusal(
        "measure",
        S1,
        MEAN,
        "--format csv -o p.html --view p.html",
        code=2,
        naming=["p.html", "two outputs"],
    )


def test_a_failed_run_keeps_the_old_page():
    Path("p.html").write_text("old")
    outputs = "--view p.html --save-plan p.toml"
    refusal("measure", S1, "absent.erp", MEAN, outputs, naming=["absent.erp", "cannot be read"])
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("p.html", "old")]
