"""An output that would replace somebody's data keeps that file as a backup."""

from pathlib import Path

import pytest

from support import (
    MEAN,
    levels,
    needs_posix,
    refusal,
    run,
    smooth_noise,
    waveforms_of,
    write_erp,
    write_set,
    write_study,
)

NOISE = smooth_noise(2, 4, 2)


def test_a_forgotten_name_costs_nobodys_data():
    files = write_study([[1], [2], [6]])
    first = files[0].read_bytes()
    assert "kept as s1.erp.bak" in run("grand-average -o", files).stderr
    assert Path("s1.erp.bak").read_bytes() == first
    assert run("grand-average -o", files).stderr == ""
    write_erp("s1.erp", levels([9]))
    assert "kept as s1.erp.bak2" in run("grand-average -o", files).stderr
    assert Path("s1.erp.bak").read_bytes() == first
    assert waveforms_of("s1.erp.bak2").max() == 9
    write_erp("s1.erp", levels([9]))
    run("grand-average --overwrite -o", files)
    assert sorted(path.name for path in Path().glob("*.bak*")) == ["s1.erp.bak", "s1.erp.bak2"]


@pytest.mark.parametrize("name", ["average", "convert", "transform --remove-dc"])
def test_another_persons_result_is_kept_but_a_repeated_one_is_not(name):
    first, second = (write_set(f"s{i + 1}.set", NOISE[i], "aabb") for i in (0, 1))
    run(name, first, "-o s.erp")
    assert "kept" not in run(name, first, "--criterion all -o s.erp").stderr
    before = Path("s.erp").read_bytes()
    assert "kept as s.erp.bak" in run(name, second, "-o s.erp").stderr
    assert Path("s.erp.bak").read_bytes() == before


def test_a_table_does_not_cost_an_erpset_either():
    files = [write_erp(f"s{i + 1}.mat", NOISE[i]) for i in (0, 1)]
    assert "kept as s1.mat.bak" in run("measure", MEAN, "-o", files).stderr
    assert run("measure", MEAN, "-o", files).stderr == ""


@needs_posix
def test_a_run_that_fails_leaves_no_backup():
    files = write_study([[1], [2], [6]])
    Path("s1-2.erp").symlink_to("nowhere/g.erp")
    before = files[0].read_bytes()
    refusal("grand-average --jackknife -o", files, naming=["s1-2.erp", "cannot be written"])
    assert files[0].read_bytes() == before
    assert not list(Path().glob("*.bak"))
