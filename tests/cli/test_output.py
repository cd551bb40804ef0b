"""Each format read back by an independent reader, and outputs that stay whole."""

import os
import pty
import re
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.io import loadmat

from support import (
    GRAND,
    MEAN,
    column,
    command,
    levels,
    measure,
    needs_posix,
    parse,
    refusal,
    run,
    write_erp,
)

COLUMNS = (
    "file,erpset,bin,bin_label,channel,channel_label,measure,value,unit,status,"
    "label,window_start_ms,window_end_ms,trials"
)
TWO_MEASURES = '[[measure]]\nmeasure="areap"\n[[measure]]\nmeasure="arean"\n'


@pytest.fixture
def study():
    Path("two.toml").write_text('window="100:200"\n' + TWO_MEASURES)
    return [write_erp(f"s{i}.erp", i * levels([10, 20, 30], [-40, -50, -60])) for i in (1, 2)]


def test_a_tidy_row():
    file = write_erp("a.erp", levels([1 / 3]), bins=["Rare "], channels=["Pz"], trials=[17])
    request = "--measure amplitude --window 104 --label P3"
    row = "a.erp,a,1,Rare,1,Pz,amplitude,0.3333333333333333,µV,ok,P3,100,100,17"
    assert run("measure", file, request, "--format csv").stdout == f"{COLUMNS}\n{row}\n"
    assert column(measure(file, request, "--precision 2"), "value") == ["0.33"]


def test_arrays_have_erplabs_and_numpys_axes(study):
    run("measure", study, MEAN, "-o one.mat")
    means = np.array([[10, 20, 30], [-40, -50, -60]])[:, :, None] * [1, 2]
    assert np.array_equal(loadmat("one.mat")["ERP_MEASURES"], means)

    run("measure", study, "--plan two.toml -o two.mat")
    run("measure", study, "--plan two.toml -o two.npy")
    areas = np.stack([np.maximum(means, 0), np.maximum(-means, 0)], axis=3) / 10
    assert np.array_equal(loadmat("two.mat")["ERP_MEASURES"], areas)
    assert np.array_equal(np.load("two.npy"), areas.transpose(3, 2, 0, 1))


@pytest.mark.parametrize("layout", ["long", "wide"])
def test_several_measures_are_blocks_as_appending_would_give(study, layout):
    options = ["measure", study, "--format", layout]
    for name, label in [("areap", "positive-area"), ("arean", "negative-area")]:
        run(*options, f"--measure {name} --window 100:200 --label {label} --append -o one.txt")
    assert run(*options, "--plan two.toml").stdout == Path("one.txt").read_text()


def test_tidy_rows_of_like_measures_can_be_told_apart(study):
    assert set(column(measure(study, "--plan two.toml"), "label")) == {
        "positive-area",
        "negative-area",
    }


def test_wide_pads_bin_numbers_by_their_position():
    file = write_erp("a.erp", np.ones((12, 1, 40)), channels=["50%"])
    header = run("measure", file, MEAN, "--bins 3:12 --format wide").stdout.splitlines()[0].split()
    assert header[:1] + header[6:10] == [f"bin{n}_50%" for n in ("03", "09", "010", "011", "12")]


def test_worklat_holds_what_was_found_or_asked():
    file = write_erp("a.erp", [[[0, -1, 2, 4, -1, 0]]], start_ms=0, rate=256)

    def worklat(request):
        lines = run("measure", file, "--include-latency --measure", request).stdout.splitlines()
        return lines[1].split("\t")[0].strip()

    assert worklat("areazp --window 8") == "[3.9  15.6]"
    assert worklat("fpeaklat --window 0:19") == "[11.7188]"
    assert worklat("instabl --window 7.5") == "[7.5]"


LABELS = ["=1+1", 'a "b", c', "x\ty", "@SUM(A1)", "-5", "Ü/µV", "<r>&</r>", "two\nlines"]


@pytest.fixture
def awkward():
    return write_erp("a.erp", levels(range(len(LABELS))), channels=LABELS, bins=["+cmd|x"])


@pytest.mark.parametrize(("layout", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_labels_stay_text_in_delimited_files(awkward, layout, delimiter):
    rows = parse(run("measure", awkward, MEAN, "--format", layout).stdout, delimiter)
    assert column(rows, "channel_label") == ["'" * (text[0] in "=@") + text for text in LABELS]
    assert rows[0]["bin_label"] == "'+cmd|x"


def test_a_workbook_has_the_tidy_table_with_labels_as_text(awkward):
    run("measure", awkward, MEAN, "-o out.xlsx")
    header, *rows = openpyxl.load_workbook("out.xlsx").active.iter_rows()
    assert ",".join(cell.value for cell in header) == COLUMNS
    assert [(row[5].value.strip(), row[5].data_type) for row in rows] == [(x, "s") for x in LABELS]
    expected = ["a.erp", "a", 1, "+cmd|x", 5, "-5", "mean", 4, "µV", "ok", None, 100, 200, 30]
    assert [cell.value for cell in rows[4]] == expected


def test_labels_cannot_shift_erplabs_columns(awkward):
    lines = run("measure", awkward, MEAN).stdout.splitlines()
    assert [line.count("\t") for line in lines] == [4] * (len(LABELS) + 1)


def test_wide_csv_names_suit_statistics_programs():
    file = write_erp("a.erp", levels([1, 2, 3]), channels=["PO7/8", "po7-8", "µ"], bins=["x " * 50])
    result = run("measure", file, MEAN, "--format wide-csv --bin-labels", ["--label", "3 (late)"])
    names = result.stdout.splitlines()[0].split(",")
    assert len({name.lower() for name in names}) == 5
    assert all(re.fullmatch(r"[A-Za-z]\w{0,62}[A-Za-z0-9]", name, re.ASCII) for name in names)


@pytest.mark.parametrize(
    ("options", "code", "naming"),
    [
        ("-o /dev/null/out.csv", 1, ["/dev/null", "cannot be"]),
        ("-o .", 1, ["folder"]),
        ("-o scores.xls", 2, [".xlsx", ".csv"]),
        ("-o scores.xls --format csv", 2, [".xlsx", ".csv"]),
        ("-o scores.dta", 2, [".dta", "--format"]),
        ("-o scores.xlsx --format csv", 2, [".xlsx"]),
        ("-o scores.csv --format wide", 2, ["wide-csv"]),
        ("-o scores.npy --append", 2, ["append"]),
        ("--format xlsx", 2, ["-o"]),
    ],
)
def test_a_bad_output_fails_before_any_input_is_read(options, code, naming):
    assert "absent" not in refusal("measure absent.erp", MEAN, options, code=code, naming=naming)
    assert not list(Path().iterdir())


def test_an_output_never_replaces_an_input():
    before = write_erp("a.mat", levels([1])).read_bytes()
    refusal("measure .", MEAN, "-o a.mat", code=2, naming=["a.mat", "input"])
    assert Path("a.mat").read_bytes() == before


@pytest.mark.parametrize("output", ["out.csv", "out.csv --append", "out.xlsx", "out.mat", "-"])
def test_a_failed_run_leaves_the_old_output(study, output):
    run("measure", study, MEAN, "-o", output)
    Path("bad.erp").write_text("junk")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    refusal("measure", study, "bad.erp", MEAN, "-o", output, naming=["bad.erp", "not an ERPset"])
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_append_adds_rows_only_below_the_same_columns(study):
    for file in study:
        run("measure", file, MEAN, "--append -o out.csv")
        Path("out.csv").write_text(Path("out.csv").read_text().rstrip())
    whole = Path("out.csv").read_text()
    assert parse(whole) == measure(study, MEAN)
    options = "--format wide-csv --append -o out.csv"
    refusal("measure", study, MEAN, options, naming=["out.csv", "column 3", '"bin"'])
    assert Path("out.csv").read_text() == whole


def test_runs_that_append_at_once_lose_no_rows(study):
    arguments = command("measure", study, MEAN, "--append -o out.csv")
    assert [p.wait() for p in [subprocess.Popen(arguments) for _ in range(8)]] == [0] * 8
    assert parse(Path("out.csv").read_text()) == measure(study, MEAN) * 8


@needs_posix
def test_links_and_permissions_survive(study):
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    run("measure", study, MEAN, "-o link.csv")
    assert Path("real.csv").read_text().startswith(COLUMNS)
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


def test_large_outputs_are_the_same_on_any_thread_count(study):
    Path("all.txt").write_text("".join(f"{path}\n" for path in [GRAND / "s1.erp", *study] * 800))
    options = ["measure --list all.txt --plan two.toml --quiet --threads"]
    text = run(*options, 1).stdout
    assert len(text) > 2_500_000
    assert run(*options, 5).stdout == text


@needs_posix
def test_a_terminal_gets_a_progress_bar(study):
    os.mkfifo("slow.erp")
    terminal, device = pty.openpty()
    process = subprocess.Popen(
        command("measure slow.erp", study, MEAN, "-o out.csv"), stderr=device
    )
    with Path("slow.erp").open("wb") as pipe:
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.3)
        pipe.write(study[0].read_bytes())
    assert process.wait() == 0
    assert re.search(r"\[#+ +\] +33%  1/3", os.read(terminal, 4096).decode())
