"""What people type for options and paths."""

import json
import shutil
from pathlib import Path

import pytest

from support import (
    IS_FOR_WINDOWS,
    MEAN,
    column,
    levels,
    measure,
    numbers,
    parse,
    refusal,
    run,
    write_erp,
    write_set,
    write_study,
)


@pytest.fixture
def erpset():
    return write_erp(
        "s.erp",
        levels([1, 2, 3, 4], [5, 7, 9, 11]),
        bins=["Frequent", "Rare tone"],
        channels=["Fz", "B1", "11", "Öz"],
    )


@pytest.mark.parametrize("window", ["[100 200]", "100 200", "100-200", "100,200"])
def test_spellings_of_a_window(erpset, window):
    assert measure(erpset, "--measure mean", ["--window", window]) == measure(erpset, MEAN)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (f"measure {MEAN} --channels 1-3", f"measure {MEAN} --channels 1,2,3"),
        (f"measure {MEAN} --baseline whole", f"measure {MEAN} --baseline all"),
        ("measure --measure mean-amplitude --window 100:200", f"measure {MEAN}"),
        (
            "measure --measure peak-latency --window 0:90 --neighbourhood 2",
            "measure --measure peak-latency --window 0:90 --neighborhood 2",
        ),
        (f"permute {MEAN} --draws 1e1", f"permute {MEAN} --draws 10"),
    ],
)
def test_other_spellings(typed, meant):
    files = [write_erp(f"s{k}.erp", levels([k, 2, 3, 4])) for k in range(1, 6)]
    assert run(typed, files).stdout == run(meant, files).stdout


def test_a_mistyped_option_gets_the_nearest_few(erpset):
    line = refusal("measure", erpset, MEAN, "--chanels 1", code=2, naming=["channels"])
    assert "lowpass" not in line


def test_several_measures(erpset):
    rows = measure(erpset, "--measure mean,peak-latency --window 100:200 --bins 2 --channels Fz")
    assert [(row["measure"], row["value"]) for row in rows] == [
        ("mean", "5"),
        ("peak-latency", "100"),
    ]


def test_a_contrast_scores_the_difference_wave(erpset):
    rows = measure(erpset, MEAN, "--contrast 2-1")
    assert numbers(rows).tolist() == [4, 5, 6, 7]
    assert set(column(rows, "bin_label")) == {"Rare tone - Frequent"}
    assert "Rare tone - Frequent" in run("measure", erpset, MEAN, "--contrast 2-1 --methods").stderr
    refusal("measure", erpset, MEAN, "--contrast 2-1 --single-trial", code=2, naming=["contrast"])


def test_a_contrast_needs_no_trial_counts():
    path = write_erp("s.erp", levels([1], [5]), trials=[float("nan")] * 2)
    assert numbers(measure(path, MEAN, "--contrast 2-1")).tolist() == [4]


@pytest.mark.parametrize(
    ("lines", "means"),
    [
        (['nb1 = "Rare tone" - frequent'], [4, 5, 6, 7]),
        (["b3 = b2 - b1 label Diff", "nb1 = 2*Diff"], [8, 10, 12, 14]),
        (["nb1 = avgbin(Frequent, 'Rare tone', b1)"], [3, 4.5, 6, 7.5]),
        (['nch1 = "B1" + “11” - öz + Fz'], [2, 10]),
        (["delerpchan(Fz, Öz)"], [2, 3, 7, 9]),
        (["LH = [Öz Fz]", "nb1 = Frequent@LH"], [4, 1]),
    ],
)
def test_labels_in_equations(erpset, lines, means):
    equations = [word for line in lines for word in ("--equation", line)]
    assert numbers(measure(erpset, MEAN, equations)).tolist() == means


@pytest.mark.parametrize(
    ("line", "code", "naming"),
    [
        ("b3 = Rare tone - Frequent", 2, "quotes around a label"),
        ("b3 = b2 - Frequnt", 1, '"Frequent"'),
        ("ch5 = B1 - Fz", 2, "put it in quotes"),
        ("Diff = Rare - Frequent", 2, "label Diff"),
        ("ch5 = avgchan(Fz:Öz)", 2, "a range needs numbers"),
        ('b3 = "Rare tone - b1', 2, "not closed"),
    ],
)
def test_mistakes_with_labels(erpset, line, code, naming):
    refusal("measure", erpset, MEAN, ["--equation", line], code=code, naming=[naming])


@pytest.fixture
def tree():
    """As BIDS has it, with a recording beside each person's epochs."""
    for k in (1, 2, 10):
        for folder in (f"bids/sub-{k}/eeg", f"bids/derivatives/sub-{k}"):
            Path(folder).mkdir(parents=True)
        write_set(f"bids/sub-{k}/eeg/raw.set", levels([0]), [], start_ms=0)
        write_set(f"bids/derivatives/sub-{k}/p3.set", levels([k], [k]), "aa")
    Path("bids/derivatives/loop").symlink_to("..")


@pytest.mark.parametrize(
    ("inputs", "means"),
    [
        ("bids --recursive", [1, 2, 10]),
        ("bids/derivatives/sub-*/*.set", [1, 2, 10]),
        ("bids/derivatives/sub-?", [1, 2]),
        ("bids/derivatives/sub-[2-9]/p3.set", [2]),
        ("bids/**/p3.set", [1, 2, 10]),
        ("bids\\derivatives\\sub-2\\p3.set", [2]),
    ],
)
def test_ways_to_name_files(tree, inputs, means):
    assert numbers(measure(inputs, MEAN)).tolist() == means


def test_paths_that_lead_to_nothing_say_why(tree):
    refusal("measure bids", MEAN, naming=["--recursive"])
    refusal("measure bids/*.erp", MEAN, naming=["bids/*.erp", "no file matches"])
    remedy = "check the path" if IS_FOR_WINDOWS else "write / between folders"
    refusal(["measure", "C:\\study\\s1.erp"], MEAN, naming=[remedy])
    assert "continuous" in run("measure bids --recursive", MEAN).stderr


def test_a_name_with_brackets_is_no_pattern(erpset):
    shutil.copy(erpset, "s[1].erp")
    assert column(measure("s[1].erp", MEAN), "file")[0] == "s[1].erp"


def test_an_outputs_folder_is_made_unless_the_run_fails(erpset):
    refusal("measure", erpset, MEAN, "--bins 9 -o results/p3/a.csv", naming=["no bin 9"])
    assert not Path("results").exists()
    run("measure", erpset, MEAN, "-o results/p3/a.csv")
    assert numbers(parse(Path("results/p3/a.csv").read_text())).tolist() == [
        1,
        2,
        3,
        4,
        5,
        7,
        9,
        11,
    ]


@pytest.mark.parametrize(
    "option", ["--contrast 1-2", "--draws 50", "--criterion all", "--epochs odd"]
)
def test_a_plan_that_cannot_repeat_the_run_says_so(option):
    path = write_set("s.set", levels([1], [2], [3], [5]), "aabb")
    assert "--save-run" not in run("sme", path, MEAN, "--save-plan p.toml").stderr
    warning = run("sme", path, MEAN, option, "--save-plan p.toml").stderr
    assert option.split()[0] in warning
    assert "--save-run" in warning


def test_sentences_reach_a_log():
    files = write_study([[1, 2], [2, 5], [3, 11]])
    said = run("jackknife", files, MEAN, "--bins 1 -o a.csv").stderr
    assert said == "B1 at E1: mean amplitude 2.00 µV, SE 0.58\n"
    # The differences are 1, 3 and 8. Their variance is 13, and two of eight swaps reach their mean.
    t = 4 / (13 / 3) ** 0.5
    assert f"t(2) = {t:.2f}" in run("jackknife", files, MEAN, "--contrast 2-1 -o a.csv").stderr
    assert "p = .25" in run("permute", files, MEAN, "--contrast 2-1 -o a.csv").stderr
    assert run("jackknife", files, MEAN, "-q -o a.csv").stderr == ""


def test_a_summary_says_who_differs():
    for k, trials in enumerate([[30, 9], [40, 2], [50, 7]], 1):
        write_erp(f"s{k}.erp", levels([1, 2], [3, 4]), trials=trials)
    write_erp("odd.erp", levels([1]), rate=200, trials=[60])
    text = run("info . --summary").stdout
    for part in ("4 ERPsets", "E1, E2 (3 files)", "odd.erp: without B2", "odd.erp: -100 to 95 ms"):
        assert part in text
    trials = json.loads(run("info . --summary --json").stdout)["trials"]
    assert [(one["fewest"], one["median"], one["most"]) for one in trials] == [
        (30, 45, 60),
        (2, 7, 9),
    ]
    assert trials[1]["file_with_fewest"] == "./s2.erp"


def test_people_of_another_kind_of_file_are_not_dropped_in_silence():
    write_erp("s1.erp", levels([1]))
    write_set("s1.set", levels([1], [1]), "aa")
    assert run("measure .", MEAN).stderr == ""
    write_set("s2.set", levels([2], [2]), "aa")
    assert "passed over ./s2.set:" in run("measure .", MEAN).stderr


def test_a_table_serves_as_a_list():
    files = write_study([[1], [2]])
    Path("l.csv").write_text("#id,file,group\n1,s1.erp,a\n2,s2.erp,b\n")
    assert measure("--list l.csv", MEAN) == measure(files, MEAN)


@pytest.mark.parametrize(
    ("words", "code", "advice"),
    [
        ("s[1-12].set", 2, "one character"),
        ("s1.set --channels E1 E2", 1, "commas"),
        ("s1.set --bins face", 1, "--events face"),
        ("s1.set --events face,hous", 1, 'event "hous"'),
        ("s1.set s2.set --bins house", 1, "--events face/a,face/b,house"),
        ("s1.set --groups g.csv", 1, "header"),
    ],
)
def test_advice_leads_to_the_right_result(words, code, advice):
    write_set("s1.set", levels([1], [2], [3]), ["face/a", "face/b", "house"])
    write_set("s2.set", levels([1], [2]), ["face/a", "face/b"])
    Path("g.csv").write_text("s1.set,a\ns2.set,b\n")
    refusal("measure", words, MEAN, code=code, naming=[advice])


def test_thousands_of_windows_each_get_a_column():
    windows = (
        f'[[measure]]\nmeasure = "mean"\nwindow = "{20 + i / 50}:200"\n' for i in range(4000)
    )
    Path("p.toml").write_text("".join(windows))
    lines = run("measure", write_study([[3]]), "--plan p.toml --format wide-csv").stdout
    names, values = (line.split(",")[2:] for line in lines.splitlines())
    assert len(set(names)) == 4000
    assert list(map(float, values)) == pytest.approx([3] * 4000)
