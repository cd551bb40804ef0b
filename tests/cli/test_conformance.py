"""ERPLAB's own answers and tables."""

import csv
import math
from collections import defaultdict
from pathlib import Path

import pytest

from support import DATA, FLANKER, GRAND, SHARED, backends, column, measure, needs_real_files, run

TABLES = DATA / "erplab/5-measure"
TEXT_KEYS = ["measure", "window", "baseline", "polarity", "if_no_peak", "edge", "bins", "channels"]
NUMBER_KEYS = ["neighborhood", "fraction", "interp"]
THREE = [GRAND / f"s{i}.erp" for i in (1, 2, 3)]


def agrees(value, expected, name):
    if expected == "*":
        return True
    if math.isnan(float(expected)):
        return math.isnan(value)
    if "lat" in name:
        return abs(value - float(expected)) <= 1e-6
    is_float32 = "area" in name or "integ" in name
    return value == pytest.approx(float(expected), rel=3e-7 if is_float32 else 1e-9, abs=1e-9)


def check_table(table, backend):
    """All of a file's requests go into one plan."""
    cases = defaultdict(list)
    for case in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        cases[case["file"]].append(case)
    assert cases
    for file, requests in cases.items():
        lines = []
        for case in requests:
            lines += ["[[measure]]", f'label = "{case["id"]}"']
            lines += [f'{key} = "{case[key]}"' for key in TEXT_KEYS]
            lines += [f"{key} = {case[key]}" for key in NUMBER_KEYS]
        Path("plan.toml").write_text("\n".join(lines))
        rows = measure(table.parent / file, "--plan plan.toml --backend", backend)
        wanted = [(case, value) for case in requests for value in case["expected"].split()]
        for row, (case, expected) in zip(rows, wanted, strict=True):
            assert row["label"] == case["id"]
            assert agrees(float(row["value"]), expected, case["measure"]), (row, expected)


@pytest.mark.parametrize("backend", backends())
def test_simulated_files_give_erplabs_numbers(backend):
    check_table(DATA / "simulated.tsv", backend)


@needs_real_files
@pytest.mark.parametrize("backend", backends())
def test_real_files_give_erplabs_numbers(backend):
    check_table(SHARED / "conformance/real.tsv", backend)


@needs_real_files
def test_a_real_folder_is_read_in_natural_order():
    rows = measure(FLANKER, "--measure mean --window 300:600 --channels cz --bins congruent")
    assert column(rows, "file") == [str(FLANKER / f"Flanker{i}.erp") for i in range(1, 21)]


VARIANTS = {
    "plain": [],
    "binlabel": ["--bin-labels"],
    "includelat": ["--include-latency"],
    "mlabel": ["--label", "P3 score"],
    "all": ["--bin-labels", "--include-latency", "--label", "P3 score"],
}


def assert_table(name, *options):
    run("measure", THREE, "--bins 1,3 --channels 2,4,5 -o out.txt", *options)
    assert Path("out.txt").read_bytes() == (TABLES / name).read_bytes()


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("layout", ["long", "wide"])
@pytest.mark.parametrize("name", ["meanbl", "peaklatbl --neighborhood 3 --if-no-peak absolute"])
def test_tables_match_byte_for_byte(name, layout, variant):
    request = f"--measure {name} --window 250:400 --format {layout}"
    assert_table(f"{name.split()[0]}_{layout}_{variant}.txt", request, VARIANTS[variant])


@pytest.mark.parametrize("layout", ["long", "wide"])
def test_tables_with_missing_peaks_match(layout):
    request = "--measure peakampbl --window 260:280 --neighborhood 3 --precision 1"
    assert_table(f"peakampbl_{layout}_nan.txt", request, "--include-latency --format", layout)


def test_an_appended_table_matches():
    shared = ["measure", THREE[:2], "--measure meanbl --bins 1 --channels 2 -o out.txt --append"]
    run(*shared, "--window 250:400 --label P3")
    run(*shared, "--window 80:140 --label N1 --precision 5")
    assert Path("out.txt").read_bytes() == (TABLES / "append_long.txt").read_bytes()
