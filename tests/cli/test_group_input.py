"""Files that do not belong together, and tables as Excel saves them."""

from pathlib import Path

import numpy as np
import pytest

from support import (
    MEAN,
    levels,
    numbers,
    parse,
    refusal,
    run,
    table,
    waveforms_of,
    write_erp,
    write_study,
)

COMMANDS = [f"jackknife {MEAN}", f"permute {MEAN}", "grand-average -o ga.erp"]
TWO_BY_TWO = levels([1, 2], [3, 4])


def means_by(action, *words):
    """Of the grand average, as each of the commands gives them."""
    rows = parse(run(action, *words).stdout)
    if action.startswith("grand-average"):
        return waveforms_of("ga.erp")[..., -1].ravel()
    return numbers(rows, "estimate" if action.startswith("permute") else "grand_value")[:4]


@pytest.mark.parametrize("action", COMMANDS)
@pytest.mark.parametrize(
    ("data", "options", "naming"),
    [
        (TWO_BY_TWO, {"rate": 125}, ["125 Hz", "100 Hz"]),
        (TWO_BY_TWO, {"start_ms": -50}, ["epoch", "-50", "-100"]),
        (TWO_BY_TWO[:1], {}, ["1 bin"]),
        (TWO_BY_TWO[:, :1], {}, ["1 channel"]),
        (TWO_BY_TWO, {"bins": ["B1", "Rare"]}, ['"Rare"', "--ignore-labels"]),
        (TWO_BY_TWO, {"channels": ["E1", "Pz"]}, ['"Pz"', "--ignore-labels"]),
    ],
)
def test_the_odd_file_and_its_difference_are_named(action, data, options, naming):
    files = [write_erp("a.erp", TWO_BY_TWO), write_erp("odd.erp", data, **options)]
    assert refusal(action, files, naming=naming).startswith("erpmeter: odd.erp")
    if "--ignore-labels" in naming:
        assert means_by(action, files, "--ignore-labels") == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize("action", COMMANDS)
def test_one_file_or_the_same_file_twice(action):
    files = write_study([1, 2])
    refusal(action, files[0], naming=["at least two"])
    Path("link.erp").symlink_to("s1.erp")
    refusal(action, files, "link.erp", naming=["link.erp", "s1.erp", "twice"])


def test_channels_in_another_order_are_matched_by_label():
    write_erp("a.erp", levels([1, 2, 3]))
    write_erp("b.erp", levels([30, 10, 20]), channels=["e3", "E1", "E2"])
    result = run("jackknife a.erp b.erp", MEAN)
    assert list(numbers(parse(result.stdout))) == [10, 20, 30, 1, 2, 3]
    assert "b.erp: its channels are in another order" in result.stderr


def test_contrasts_of_labels_with_hyphens():
    bins = ["go", "no-go", "go-go"]
    files = [write_erp(f"s{i}.erp", levels([i], [5], [0]), bins=bins) for i in (1, 2)]
    assert numbers(table("jackknife", files, MEAN, "--contrast no-go-go"), "estimate") == [3.5]
    refusal("jackknife", files, MEAN, "--contrast go-go", naming=["bin 3"])
    refusal("jackknife", files, MEAN, "--contrast 1-1", code=2, naming=["2-1"])
    refusal("jackknife", files, MEAN, "--contrast 4-1", naming=["bin 4"])


CLEAN = "file,group,age\ns1.erp,Ärzte,20.5\ns2.erp,B,31\ns3.erp,Ärzte,47.25\ns4.erp,B,29\n"
AS_TYPED = {
    "semicolons and decimal commas": CLEAN.replace(",", ";")
    .replace(".5", ",5")
    .replace(".25", ",25"),
    "quoted decimal commas": CLEAN.replace("20.5", '"20,5"').replace("47.25", '"47,25"'),
    "tabs": CLEAN.replace(",", "\t"),
    "blanks": CLEAN.replace(",", "  "),
    "blank rows and a title": "Our study,,\n\n" + CLEAN.replace("\n", "\r\n,,\r\n"),
    "a separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "an empty first column": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "another case": CLEAN.upper().replace("S3.ERP,ÄRZTE", " s3.erp , ärzte"),
    "decomposed accents": CLEAN.replace("s3.erp,Ä", "s3.erp,A\u0308"),
    "names": CLEAN.replace(".erp", ""),
    "foreign paths": CLEAN.replace("\ns", "\nC:\\Data\\s"),
    "more people": CLEAN + "s5.erp,C,n/a\n",
}


def results(text, encoding="utf-8"):
    Path("t.csv").write_bytes(text.encode(encoding))
    options = ["--groups t.csv", "--covariate t.csv:Age"]
    return [numbers(table("jackknife .", MEAN, option), "t")[0] for option in options]


@pytest.mark.parametrize("form", AS_TYPED)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_as_people_save_them(form, encoding):
    write_study([1, 2, 4, 9])
    clean = results(CLEAN)
    assert clean[0] == pytest.approx(-3 / np.hypot(1.5, 3.5))
    assert results(AS_TYPED[form], encoding) == clean


@pytest.mark.parametrize(
    ("before", "after", "option", "naming"),
    [
        ("s3.erp", "s33.erp", "--groups t.csv", ["no row for s3.erp"]),
        ("s4.erp,B", "s4.erp,C", "--groups t.csv", ["3 groups", "Ärzte, B, C"]),
        ("s4.erp,B", "s4.erp,", "--groups t.csv", ["line 5", "group"]),
        ("29\n", "29\ns1.erp,B,1\n", "--groups t.csv", ["lines 2 and 6"]),
        ("", "", "--covariate t.csv:ages", ['did you mean "age"']),
        ("31", "31 y", "--covariate t.csv:age", ["line 3", "31 y"]),
        ("31", '"1,031"', "--covariate t.csv:age", ["line 3", "1,031"]),
        ("20.5", "20,5", "--covariate t.csv:age", ["line 2", "more cells"]),
    ],
)
def test_faults_in_a_table_are_named(before, after, option, naming):
    Path("t.csv").write_text(CLEAN.replace(before, after))
    refusal("jackknife", write_study([1, 2, 4, 9]), MEAN, option, naming=["t.csv", *naming])


def test_a_group_of_one():
    Path("t.csv").write_text(CLEAN)
    refusal("permute", write_study([1, 2, 4]), MEAN, "--groups t.csv", naming=['"B"', "1 ERPset"])


def test_bids_participants():
    files = [write_erp(f"sub-0{i}_task-p3.erp", levels([i])) for i in (1, 2, 3)]
    Path("p.tsv").write_text("participant_id\tsex\tage\nsub-03\tF\t1\nsub-01\tM\t3\nsub-02\tF\t2\n")
    rows = table("jackknife", files, MEAN, "--covariate p.tsv:age")
    assert numbers(rows, "estimate") == pytest.approx([-1])
