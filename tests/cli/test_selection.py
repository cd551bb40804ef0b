"""Bins, channels, clusters, trial counts, and files that differ from each other."""

from pathlib import Path

import numpy as np
import pytest

from support import DATA, MEAN, column, levels, measure, numbers, parse, refusal, run, write_erp

SITES = ["Fz", "Cz", "Pz"]


def test_channels_come_in_the_order_asked_with_their_own_labels():
    rows = measure(write_erp("a.erp", levels([1, 2, 3]), channels=SITES), MEAN, "--channels 3,1")
    assert column(rows, "channel_label") == ["Pz", "Fz"]
    assert list(numbers(rows)) == [3, 1]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("1:3", [1, 2, 3]),
        ("1:2:5", [1, 3, 5]),
        ("[2 4]", [2, 4]),
        ("po7/po8, LABEL:11", [3, 2]),
        ("left, fast", [4]),
        ("Left, fast,1,", [4, 1]),
        ("ÜBER", [5]),
        ("all", [1, 2, 3, 4, 5]),
    ],
)
def test_ways_to_name_channels(typed, expected):
    labels = ["Fz", "11", "PO7/PO8", "Left, fast ", "über"]
    file = write_erp("a.erp", levels([1, 2, 3, 4, 5]), channels=labels)
    assert list(numbers(measure(file, MEAN, ["--channels", typed]))) == expected


def test_a_number_that_is_also_a_label_gets_a_warning():
    file = write_erp("a.erp", levels([1, 2]), channels=["2", "Cz"])
    assert "label:2" in run("measure", file, MEAN, "--channels 2").stderr


@pytest.mark.parametrize(
    ("option", "naming"),
    [
        ("--channels Czz", ['"Czz"', 'did you mean "Cz"']),
        ("--channels 5", ["channel 5", "1 to 4"]),
        ("--channels 0", ["channel 0"]),
        ("--channels eog", ["ambiguous", "3, 4"]),
        ("--bins 1:2000000000", ["bin 2", "1 to 1"]),
        ("--cluster Cz=1,2", ["Cz", "another"]),
        ("--cluster Front=Fz,Fz", ["twice"]),
    ],
)
def test_unknown_bins_and_channels_are_refused(option, naming):
    file = write_erp("a.erp", levels([1, 2, 3, 4]), channels=["Fz", "Cz", "EOG", "eog"])
    refusal("measure", file, MEAN, option, naming=["a.erp", *naming])


def test_a_cluster_is_averaged_before_it_is_measured():
    data = np.zeros((1, 2, 40))
    data[0, 0, 22], data[0, 1, 26] = 8, 6
    request = "--measure peak-amplitude --window 100:200 --cluster Both=E1,E2"
    rows = measure(write_erp("a.erp", data), request)
    assert column(rows, "channel_label") == ["E1", "E2", "Both"]
    assert list(numbers(rows)) == [8, 6, 4]


def test_only_a_bin_without_trials_and_data_is_empty():
    file = write_erp("a.erp", levels([0], [0], [5]), trials=[0, 30, 0])
    result = run("measure", file, MEAN, "--format csv")
    rows = parse(result.stdout)
    assert column(rows, "value") == ["NaN", "0", "5"]
    assert column(rows, "status") == ["empty-bin", "ok", "ok"]
    assert result.stderr == "erpmeter: of 3 scores: 1 empty-bin\n"


def test_a_bin_with_too_few_trials_is_empty_and_reported():
    file = write_erp("a.erp", levels([1], [2]), trials=[9, 10])
    result = run("measure", file, MEAN, "--min-trials 10 --format csv")
    assert column(parse(result.stdout), "status") == ["empty-bin", "ok"]
    assert "a.erp: bin 1 counts as empty" in result.stderr


def test_each_file_is_measured_on_its_own_time_axis():
    files = [DATA / "erpsets/hz250.erp", DATA / "erpsets/hz1024_noisy.erp"]
    request = "--measure peak-latency --window 101:301 --interp 2"
    assert measure(files, request) == measure(files[0], request) + measure(files[1], request)


def test_area_latency_stays_on_a_grid_of_fractional_times():
    rows = measure(DATA / "erpsets/hz256.erp", "--measure fareatlat --window 300:600")
    assert all(value * 256 % 1000 == 0 for value in numbers(rows))
    assert any(value % 1 for value in numbers(rows))


@pytest.fixture
def reordered():
    return [
        write_erp("a.erp", levels([1, 2, 3]), channels=SITES),
        write_erp("b.erp", levels([30, 10, 20]), channels=["PZ", "Fz", "Cz"]),
    ]


def test_reordered_channels_are_matched_by_label(reordered):
    assert list(numbers(measure(reordered, MEAN, "--channels Pz"))) == [3, 30]
    result = run("measure", reordered, MEAN, "--format wide-csv")
    assert result.stdout.splitlines()[2] == "b.erp,b,10,20,30"
    assert result.stderr == ""


@pytest.mark.parametrize("option", ["--channels 1", "--cluster Two=1:2 --channels Two"])
def test_reordered_channels_asked_for_by_number_get_a_warning(reordered, option):
    assert "warning: b.erp: channel" in run("measure", reordered, MEAN, option).stderr


@pytest.mark.parametrize("layout", ["wide", "wide-csv", "npy", "mat"])
def test_one_header_refuses_a_file_that_does_not_fit(layout):
    first = write_erp("a.erp", levels([1, 2], [3, 4]))
    lacking = write_erp("b.erp", levels([1], [3]))
    swapped = write_erp("c.erp", levels([3, 4], [1, 2]), bins=["B2", "B1"])
    options = f"{MEAN} --format {layout} -o out"
    refusal("measure", first, lacking, options, naming=["b.erp", '"E2"'])
    refusal("measure", first, swapped, options, "--bins 1:2", naming=["c.erp", '"B2"'])
    assert "matched by label" in run("measure", first, swapped, options).stderr
    matched = Path("out").read_bytes()
    run("measure", first, swapped, options, "--bins B1,B2")
    assert Path("out").read_bytes() == matched
