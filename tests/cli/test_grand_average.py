"""Grand averages, against ERPLAB's."""

from pathlib import Path

import numpy as np
import pytest

from support import GRAND, assert_same, levels, load_erp, refusal, run, write_erp, write_study

EVERYONE = ["--list", GRAND / "list.txt"]
WITH_EMPTY = ["--list", GRAND / "list_emptybin.txt"]


@pytest.mark.parametrize(
    ("name", "inputs", "options"),
    [
        ("ga_plain", EVERYONE, "--sem"),
        ("ga_weighted", EVERYONE, "--weighted"),
        ("ga_emptybin_excluded", WITH_EMPTY, ""),
        ("ga_emptybin_included", WITH_EMPTY, "--include-empty-bins --sem"),
        ("ga_emptybin_weighted", WITH_EMPTY, "--weighted"),
    ],
)
def test_every_field_matches_erplabs(name, inputs, options):
    run("grand-average", inputs, options, f"-o {name}.erp")
    ours = load_erp(f"{name}.erp")
    assert_same(ours, load_erp(GRAND / f"{name}.erp"), name)
    assert f"{options} -o {name}.erp" in np.atleast_1d(ours.history)[-1]


def test_the_jackknife_files_match_erplabs():
    run("grand-average", EVERYONE, "--jackknife -o jk.erp")
    for k in range(6):
        assert_same(load_erp(f"jk-{k}.erp"), load_erp(GRAND / f"jk-{k}.erp"), f"jk-{k}")


def test_jackknife_names_are_padded():
    run("grand-average", write_study(range(10)), "--jackknife -o jk.erp")
    assert sorted(p.name for p in Path().glob("jk-*")) == [f"jk-{k:02}.erp" for k in range(11)]


@pytest.mark.parametrize("offset", [0, 1e6, 1e9])
def test_the_sem_survives_a_large_offset_and_an_empty_bin(offset):
    files = write_study(np.array([10, 20, 100]) + offset)
    run("grand-average", write_erp("none.erp", levels([0]), trials=[0]), files, "--sem -o ga.erp")
    assert load_erp("ga.erp").binerror[-1] == pytest.approx(28.480, abs=5e-4)


def test_the_sem_of_a_weighted_mean():
    x, w = np.array([10, 20, 100]), np.array([5, 10, 40])
    files = [write_erp(f"s{i}.erp", levels([x[i]]), trials=[w[i]]) for i in range(3)]
    run("grand-average", files, "--weighted --sem -o ga.erp")
    expected = np.sqrt(3 / 2 * np.sum((w * (x - np.average(x, weights=w))) ** 2)) / w.sum()
    assert load_erp("ga.erp").binerror[-1] == pytest.approx(expected)


def test_outputs_that_are_refused():
    files = write_study([1, 2])
    refusal("grand-average", files, "-o s1.erp", code=2, naming=["s1.erp", "input"])
    refusal("grand-average", files, "-o ga.csv", code=2, naming=[".erp"])
    files[0].rename("jk-1.erp")
    refusal("grand-average . --jackknife -o jk.erp", code=2, naming=["jk-1.erp", "input"])
    assert sorted(path.name for path in Path().iterdir()) == ["jk-1.erp", "s2.erp"]
