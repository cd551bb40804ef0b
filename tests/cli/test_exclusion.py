"""Leaving people out of group results."""

import re
from pathlib import Path

import numpy as np
import pytest

from pipelines import EPOCH, SAVE, process, write_losing, write_pipeline
from support import (
    MEAN,
    column,
    measure,
    numbers,
    parse,
    refusal,
    run,
    table,
    waveforms_of,
    write_erp,
)

STEPS = [EPOCH, {"do": "detect", "test": "threshold"}]


@pytest.fixture(autouse=True)
def study():
    for name, lost in {"S1": 9, "S2": 5, "S3": 6, "S4": 0, "S5": 1}.items():
        write_losing(f"raw/{name}.set", lost)


def erpsets(folder="out"):
    return sorted(path.stem for path in Path(folder).glob("*.erp"))


@pytest.mark.parametrize(
    ("rule", "excluded", "words"),
    [
        ({"max_rejected": 0.25}, ["S1", "S3"], "6 of 20 trials (30.0%) are rejected"),
        ({"max_rejected": "40 %"}, ["S1"], "max_rejected allows 40%"),
        ({"min_trials": 5}, ["S1", "S3"], "bin 1 keeps 4 trials, and min_trials asks for 5"),
        ({"min_trials": 5, "exclusion_bins": 2}, [], ""),
        ({"max_rejected": 0.4, "exclude": ["s4", "S5.set"]}, ["S1", "S4", "S5"], "in exclude"),
    ],
)
def test_rules(rule, excluded, words):
    result = process("raw", *STEPS, options="--report trials.csv --methods", **rule)
    assert words in result.stderr
    assert re.findall(r"(S\d)\.set: excluded", result.stderr) == excluded
    assert f"(n = {len(excluded)})" in result.stdout
    assert erpsets("out/excluded") == excluded
    assert len(erpsets()) == 5 - len(excluded)
    rows = parse(Path("trials.csv").read_text())
    assert sorted({row["erpset"] for row in rows if row["excluded"] == "yes"}) == excluded


def test_every_command_leaves_them_out():
    process("raw", *STEPS, max_rejected=0.25)
    direct = ["raw", *write_pipeline(*STEPS, max_rejected=0.25)]
    assert column(measure(direct, MEAN, "--bins 1"), "erpset") == ["S2", "S4", "S5"]
    assert "S1.set: excluded, as 9 of 20" in run("measure", direct, MEAN, "-o all.npy").stderr
    assert np.load("all.npy").size == 3 * 2
    for command in ("jackknife", "permute"):
        ours, saved = (table(command, inputs, MEAN, "--contrast 2-1") for inputs in (direct, "out"))
        assert column(ours, "n") == ["3"]
        assert numbers(ours, "estimate") == pytest.approx(numbers(saved, "estimate"), abs=1e-5)
    assert {row["erpset"] for row in table("sme", direct, MEAN)} == {"S2", "S4", "S5"}
    run("grand-average", direct, "-o grand.erp")
    mean = np.mean([waveforms_of(f"out/{name}.erp") for name in erpsets()], axis=0)
    assert waveforms_of("grand.erp") == pytest.approx(mean, abs=1e-5)
    everyone = write_pipeline(*STEPS, min_trials=11)
    assert "excludes everyone" in run("measure raw", everyone, MEAN, code=1).stderr


def test_the_excluded_do_not_come_back_unnoticed():
    process("raw", *STEPS, max_rejected=0.25)
    assert run("measure out", MEAN).stderr == ""
    assert "takes 2 ERPsets from out/excluded" in run("measure out --recursive", MEAN).stderr
    process("raw", *STEPS, min_trials=11)
    refusal("measure out", MEAN, naming=["everyone is in out/excluded", "--view"])


def test_a_new_rule_moves_the_erpsets():
    process("raw", *STEPS, max_rejected=0.25)
    result = process("raw", *STEPS, max_rejected=0.25, options="--skip-done")
    assert "5 of 5 were done" in result.stderr
    assert "S3.set: excluded, as 6 of 20" in result.stderr
    process("raw", *STEPS, max_rejected=0.4, options="--skip-done")
    assert (erpsets(), erpsets("out/excluded")) == (["S2", "S3", "S4", "S5"], ["S1"])
    write_erp("out/S2.erp", np.zeros((1, 1, 50)))
    assert "kept as out/S2.erp.bak" in process("raw", *STEPS, max_rejected=0.1).stderr
    assert (erpsets(), erpsets("out/excluded")) == (["S4", "S5"], ["S1", "S2", "S3"])
    assert [path.name for path in Path("out").rglob("*.bak*")] == ["S2.erp.bak"]


@pytest.mark.parametrize(
    ("rule", "code", "words"),
    [
        ({"max_rejected": 25}, 2, "write 0.25"),
        ({"exclude": ["S9"]}, 1, "S9, who is not among"),
        ({"min_trials": 1, "exclusion_bins": 3}, 1, "exclusion_bins"),
    ],
)
def test_bad_rules(rule, code, words):
    assert words in process("raw", *STEPS, code=code, **rule).stderr


def test_an_unknown_name_among_chosen_files_gets_a_warning():
    assert "S04, who is not among" in process("raw/S1.set raw/S4.set", *STEPS, exclude="S04").stderr


def test_a_subset_of_the_epochs_does_not_change_the_share():
    process("raw/S2.set", *STEPS, options="--epochs odd --report r.csv", max_rejected=0.25)
    rows = parse(Path("r.csv").read_text())
    assert [(row["percent_rejected"], row["excluded"]) for row in rows] == [
        ("50", "no"),
        ("0", "no"),
    ]


def test_a_rule_needs_epochs_and_goes_at_the_top():
    assert "makes no epochs" in process("raw", SAVE, max_rejected=0.25, code=2).stderr
    assert "move it above" in process("raw", EPOCH | {"max_rejected": 0.25}, code=2).stderr
