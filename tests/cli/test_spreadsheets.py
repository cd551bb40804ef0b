"""Workbooks and SPSS files, against openpyxl and pyreadstat."""

import datetime
import os
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pyreadstat
import pytest

from pipelines import EPOCH, oddball, process
from support import (
    FAULTS,
    MEAN,
    column,
    levels,
    load_erp,
    measure,
    numbers,
    refusal,
    run,
    table,
    write_erp,
    write_set,
    write_study,
    write_table,
)

GROUPS = ["old", "old", "young", "young"]


@pytest.fixture
def study():
    files = write_study([[1, 2], [3, 5], [7, 8], [11, 0]])
    write_erp(files[3], levels([11], [0]), trials=[30, 0])
    write_table(GROUPS)
    return files


def write_workbook(rows, title=None):
    book = openpyxl.Workbook()
    if title:
        book.active.append([title])
    sheet = book.create_sheet() if title else book.active
    for row in rows:
        sheet.append(row)
    book.save("people.xlsx")
    return "people.xlsx"


def store_result(path, result, *, by_excel):
    """Gives each formula a result. Excel also drops the request to calculate on opening."""
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    kind = "n" if result else "str"
    with zipfile.ZipFile(path, "w") as book:
        for name, text in parts.items():
            filled = re.sub(
                "><f>(.*?)</f>.*?</c>", rf' t="{kind}"><f>\1</f><v>{result}</v></c>', text
            )
            book.writestr(name, filled.replace('fullCalcOnLoad="1"', "") if by_excel else filled)


def test_an_spss_file_has_labels_and_missing_values(study):
    run("measure", study, MEAN, "--groups table.csv -o p3.sav")
    frame, about = pyreadstat.read_sav("p3.sav")
    assert list(frame) == ["file", "erpset", "mean_bin1_E1", "mean_bin2_E1", "group"]
    assert about.column_names_to_labels["mean_bin2_E1"] == "mean (100 to 200 ms), B2 at E1, in µV"
    assert np.array_equal(frame["mean_bin2_E1"], [2, 5, 8, np.nan], equal_nan=True)
    assert list(frame["group"]) == GROUPS


def test_an_spss_file_does_not_depend_on_the_time_zone(study):
    for zone in ("UTC", "JST-9"):
        run("measure", study, MEAN, f"-o {zone}.sav", env=os.environ | {"TZ": zone})
    assert Path("UTC.sav").read_bytes() == Path("JST-9.sav").read_bytes()
    assert pyreadstat.read_sav("UTC.sav")[1].creation_time.year == 2000


@pytest.mark.parametrize(
    "request_", ["measure --format long-sav", "jackknife --contrast 2-1", "jackknife"]
)
def test_a_long_spss_file_has_the_cells_of_the_csv(study, request_):
    run(request_, study, MEAN, "-o a.sav")
    frame, about = pyreadstat.read_sav("a.sav")
    rows = table(request_.removesuffix(" --format long-sav"), study, MEAN)
    assert list(frame) == list(rows[0])
    assert about.column_names_to_labels["window_start_ms"] == "Window start (ms)"
    for name in frame:
        if frame[name].dtype == float:
            assert np.array_equal(frame[name], numbers(rows, name), equal_nan=True)
        else:
            assert list(frame[name]) == column(rows, name)


def test_long_and_odd_text_survives_in_spss():
    name = "Zoë " * 99 + "end"
    run(
        "measure",
        write_erp("s.erp", levels([1]), bins=["ü" * 200], fields={"erpname": name}),
        MEAN,
        "-o a.sav",
    )
    frame, about = pyreadstat.read_sav("a.sav")
    assert frame["erpset"][0] == name
    assert about.column_labels[2].endswith("üü")


@pytest.mark.parametrize("layout", ["wide", "wide-xlsx"])
def test_a_wide_workbook_leaves_missing_scores_empty(study, layout):
    run("measure", study, MEAN, "--groups table.csv -o a.xlsx --format", layout)
    rows = list(openpyxl.load_workbook("a.xlsx").active.values)
    assert rows[0] == ("file", "erpset", "mean_bin1_E1", "mean_bin2_E1", "group")
    assert rows[4] == ("s4.erp", "s4", 11, None, "young")


@pytest.mark.parametrize("layout", ["long", "wide", "tsv", "wide-csv"])
def test_the_group_is_the_last_column(study, layout):
    lines = run("measure", study, MEAN, "--bins 1 --groups table.csv --format", layout).stdout
    assert [line.replace(",", "\t").split("\t")[-1] for line in lines.splitlines()] == [
        "group",
        *GROUPS,
    ]


def test_single_trials_have_their_group():
    path = write_set("s1.set", levels([1], [2]), "ab")
    rows = measure(
        path, MEAN, "--single-trial --groups", write_workbook([["id", "g"], ["s1", "x"]])
    )
    assert column(rows, "group") == ["x", "x"]


def test_a_workbook_is_xml_whatever_the_labels():
    run("measure", FAULTS / "18-noncharacter.erp", MEAN, "-o a.xlsx")
    assert any(
        "\ufffd" in str(cell)
        for row in openpyxl.load_workbook("a.xlsx").active.values
        for cell in row
    )


def test_a_workbook_has_limits():
    path = write_erp("s.erp", np.zeros((130, 130, 40)) + np.arange(40))
    refusal("measure", path, MEAN, "--format wide -o a.xlsx", naming=["16384 columns"])
    refusal("measure", [path] * 63, MEAN, "-o a.xlsx", naming=["1048576 rows"])


def test_a_page_that_would_be_too_large_is_refused_at_the_first_file():
    path = write_erp("s.erp", np.zeros((130, 130, 40)) + np.arange(40))
    refusal(
        "measure",
        path,
        ["absent.erp"] * 1200,
        MEAN,
        "--view a.html",
        code=2,
        naming=["a page holds"],
    )


@pytest.mark.parametrize(
    ("header", "cells", "ending"),
    [
        (["file", "group"], lambda name, group: [name, group], ""),
        (["group", "file"], lambda name, group: [group, name], ""),
        (["age", "file", "Group"], lambda name, group: [30, name, group], ""),
        (["age", "cohort", "file"], lambda name, group: [30, group, name], ":cohort"),
        ([None, "file", "group"], lambda name, group: [None, name, group], ""),
    ],
)
def test_a_workbook_of_groups(study, header, cells, ending):
    rows = [header, *map(cells, map(str, study), GROUPS)]
    request = ("jackknife", study, MEAN, "--bins 1 --groups")
    (row,) = table(*request, write_workbook(rows, "Notes") + ending)
    assert (row["groups"], row["estimate"]) == ("old - young", "-7")


def test_a_workbook_as_a_list(study):
    assert measure("--list", write_workbook([[str(path)] for path in study]), MEAN) == measure(
        study, MEAN
    )


def test_what_a_workbook_cannot_give(study):
    request = ("jackknife", study, MEAN, "--bins 1 --covariate people.xlsx")
    ages = [21, datetime.date(2020, 5, 1), 23, 24]
    write_workbook([["file", "age"], *zip(map(str, study), ages, strict=True)])
    refusal(*request, naming=["people.xlsx", "line 3", "date"])
    Path("people.xlsx").write_bytes(Path("people.xlsx").read_bytes()[:900])
    refusal(*request, naming=["people.xlsx", "damaged"])
    write_workbook([["age", "file", "iq"], *[[20, str(path), 99] for path in study]])
    refusal(*request, naming=["people.xlsx:iq"])


@pytest.mark.parametrize("stores_zero", [False, True], ids=["openpyxl", "XlsxWriter"])
def test_a_formula_that_was_never_calculated_is_no_value(study, stores_zero):
    def workbook(rows):
        path = write_workbook(rows)
        if stores_zero:
            store_result(path, "0", by_excel=False)
        return path

    ages = workbook([["file", "age"], *zip(map(str, study), [21, "=2*11", 23, 24], strict=True)])
    said = run("jackknife", study, MEAN, "--bins 1 --covariate", ages, code=1).stderr
    assert "never calculated count as #N/A, first in row 3" in said

    oddball("s.set")
    shift = {"do": "shift-events", "events": 1, "by": 8}
    people = workbook([["person", "shift-events.by"], ["s", "=2*8"]])
    assert '"#N/A"' in process("s.set", shift, EPOCH, people=people, code=2).stderr
    process("s.set", EPOCH, people=workbook([["person", "notes"], ["s", "=2*8"]]))
    assert list(load_erp("out/s.erp").ntrials.accepted) == [14, 14]


@pytest.mark.parametrize(("result", "by_excel"), [("0", True), ("7", False), ("", True)])
def test_a_formula_gives_its_stored_result(result, by_excel):
    oddball("s.set")
    people = write_workbook([["person", "shift-events.by"], ["s", "=A9"]])
    store_result(people, result, by_excel=by_excel)
    shift = {"do": "shift-events", "events": 1, "by": 8}
    assert "formula" not in process("s.set", shift, EPOCH, people=people).stderr
    assert f"by={result or 8} " in run("history out/s.erp").stdout


def test_a_column_called_group_is_not_passed_over_in_silence(study):
    rows = [["file", "sex", "group"], *zip(map(str, study), "fmfm", GROUPS, strict=True)]
    request = (study, MEAN, "--bins 1 --groups", write_workbook(rows))
    assert column(measure(*request), "group") == GROUPS
    assert "people.xlsx:group" in run("jackknife", *request).stderr
    assert column(table("jackknife", *request), "groups") == ["f - m"]
