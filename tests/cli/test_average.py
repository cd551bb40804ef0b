"""Averaging and data quality, against ERPLAB's."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

from support import (
    DATA,
    GRAND,
    MEAN,
    SHARED,
    assert_same,
    column,
    load_erp,
    measure,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    waveforms_of,
    write_set,
)

CASES = DATA / "erplab/1-average"
A, B = CASES / "setA.set", CASES / "setB.set"
CUSTOM = "--sem --asd --quality-windows=-100:0,90:130,250:402,301:449"
EPOCHS = SHARED / "data/epochs"


@pytest.mark.parametrize(
    ("name", "inputs", "options"),
    [
        ("A_good", [A], "--sem"),
        ("A_all", [A], "--sem --criterion all"),
        ("A_bad", [A], "--sem --criterion bad"),
        ("A_defaults", [A], "--keep-boundary"),
        ("A_good_dq", [A], CUSTOM),
        ("A_good_dq_corrected", [A], CUSTOM + " --bias-corrected"),
        ("B_good", [B], "--sem"),
        ("B_good_dq_corrected", [B], CUSTOM + " --bias-corrected"),
        ("AB_good", [A, B], "--sem"),
        ("AB_all", [A, B], "--sem --criterion all"),
    ],
)
def test_every_field_matches_erplabs(name, inputs, options):
    run("average", inputs, options, f"-o {name}.erp")
    ours, theirs = load_erp(f"{name}.erp"), load_erp(CASES / f"{name}.erp")
    if len(inputs) > 1:
        # Where the datasets' means are equal, ERPLAB has the root of its rounding error, 2e-8.
        ours.binerror, theirs.binerror = ours.binerror**2, theirs.binerror**2
    assert_same(ours, theirs, name)


def test_counts_quality_and_disagreements_are_reported():
    result = run("average", B, "-o b.erp --sem --quality q.csv")
    theirs = load_erp(CASES / "B_good.erp")
    assert result.stdout.splitlines()[2].split()[:3] == ["2", "9", "3"]
    asme = theirs.dataquality[2].data
    for word, value in (
        ("lowest", asme.min()),
        ("median", np.median(asme)),
        ("highest", asme.max()),
    ):
        assert f"{word} aSME  {value:.3f} µV" in result.stdout
    assert "disagree in 2 epochs (9, 14)" in result.stderr

    rows = parse(Path("q.csv").read_text())
    for kind, values in (("aSME", asme), ("Point-wise SEM", theirs.binerror)):
        ours = numbers([row for row in rows if row["measure"] == kind])
        assert ours == pytest.approx(values.transpose(2, 0, 1).ravel())


def test_subsets_of_epochs():
    epochs = loadmat(A)["data"].astype(float).transpose(2, 0, 1)
    good = np.array([1, 6, 14, 17, 20, 22]) - 1
    for choice, kept in (("odd", good[::2]), ("even", good[1::2]), ("1:4,9", [0, 3])):
        run("average", A, f"--epochs {choice} -o a.erp")
        assert waveforms_of("a.erp")[0] == pytest.approx(epochs[kept].mean(axis=0))
    assert load_erp("a.erp").ntrials.rejected.sum() == 0

    def drawn(seed):
        rows = measure(
            A, MEAN, f"--single-trial --bins 1 --channels 1 --epochs random:4 --seed {seed}"
        )
        return numbers(rows, "epoch").tolist()

    assert drawn(1) == drawn(1) != drawn(3)
    assert len(set(drawn(1)) & set(good + 1)) == 4
    assert "bin 3 has only 5 epochs" in run("average", A, "--epochs random:6 -o a.erp").stderr


def test_event_types_become_bins():
    epochs = smooth_noise(6, 2)
    first = write_set("a.set", epochs[:4], ["S 10", "S  9", 2, "S 10"], channels=["Fz", "Cz"])
    second = write_set("b.set", epochs[4:, ::-1], ["S  9", "new"], channels=["Cz", "Fz"])
    run("average", first, second, "-o all.erp")
    assert list(load_erp("all.erp").bindescr) == ["2", "new", "S  9", "S 10"]
    assert waveforms_of("all.erp")[2] == pytest.approx(epochs[[1, 4]].mean(axis=0))
    run("average", first, "--events s10,2 -o two.erp")
    assert waveforms_of("two.erp") == pytest.approx(
        np.array([epochs[[0, 3]].mean(axis=0), epochs[2]])
    )
    refusal("average", first, "--events S11 -o x.erp", naming=["a.set", "S11", "S 10"])


@pytest.mark.parametrize(
    ("start_ms", "samples", "rate", "ends"),
    [(-10, 26, 1000, [-10, 14]), (-199.21875, 256, 256, [-100, 700]), (120, 60, 250, [120, 320])],
)
def test_default_quality_windows(start_ms, samples, rate, ends):
    epochs = np.random.default_rng(1).normal(size=(3, 1, samples))
    run("average", write_set("a.set", epochs, "xxx", rate=rate, start_ms=start_ms), "-o a.erp")
    assert load_erp("a.erp").dataquality[2].times.flat[[0, -1]].tolist() == ends


def test_every_command_averages_epoched_files():
    run("average", A, "--criterion all -o a.erp")
    assert numbers(measure(A, MEAN, "--criterion all")) == pytest.approx(
        numbers(measure("a.erp", MEAN))
    )
    assert "Right rare" in run("info", B).stdout
    run("grand-average", A, B, "-o g.erp")
    assert load_erp("g.erp").ntrials.accepted.tolist() == [11, 20, 10]


def test_single_trials_are_scored_in_each_of_their_bins(tab):
    options = "--measure mean --window 100:200 --baseline none --channels Cz --single-trial"
    rows = measure(A, options, "--bins 2,3 --view page.html")
    epochs = loadmat(A)["data"].astype(float)
    assert column(rows, "epoch")[:3] == ["2", "3", "3"]
    assert [column(rows, "bin").count(number) for number in "23"] == [11, 5]
    expected = [epochs[1, 75:101, int(row["epoch"]) - 1].mean() for row in rows]
    assert numbers(rows) == pytest.approx(expected)
    tab.open(fragment="file=1")
    assert tab.place()[0] == "setA, epoch 2"
    refusal("measure", A, options, ["--equation", "b4=b1-b2"], code=2, naming=["single trials"])


def test_a_renamed_pair_finds_its_data():
    shutil.copy(B, "new.set")
    refusal("average new.set -o a.erp", naming=["new.set", "setB.fdt", "missing"])
    samples = B.with_suffix(".fdt").read_bytes()
    for size, word in ((len(samples) - 4, "short"), (len(samples) + 4, "long")):
        Path("new.fdt").write_bytes((samples * 2)[:size])
        refusal("average new.set -o a.erp", naming=["new.fdt", word, str(size)])
    Path("new.fdt").write_bytes(samples)
    run("average new.set -o a.erp")
    assert waveforms_of("a.erp") == pytest.approx(waveforms_of(CASES / "B_good.erp"))
    refusal("measure new.set", MEAN, "--format csv -o new.fdt", code=2, naming=["replace"])
    Path("new.set").rename("new.SET")
    refusal("measure new.SET", MEAN, "--format csv -o new.fdt", code=2, naming=["replace"])


def test_refusals():
    raw = write_set("raw.set", smooth_noise(1, 2), [], start_ms=0)
    refusal("average", raw, "-o a.erp", naming=["raw.set", "continuous"])
    refusal("average", GRAND / "s1.erp", "-o a.erp", naming=["s1.erp", "averaged already"])
    refusal("measure", GRAND / "s1.erp", MEAN, "--epochs odd", naming=["averaged already"])
    refusal("average", A, "--epochs 25 -o a.erp", naming=["setA.set", "25", "24"])
    refusal("average", A, "--epochs random -o a.erp", code=2, naming=["random:20"])
    refusal("average", A, "--quality-windows 400:900 -o a.erp", naming=["400:900", "496"])
    refusal("average", A, code=2, naming=["-o"])
    other = write_set("other.set", smooth_noise(2, 5), "xy")
    assert "other.set" in run("average", A, other, "--events x -o a.erp", code=1).stderr
    assert not Path("a.erp").exists()


@needs_real_files
def test_real_epochs_give_matlabs_average():
    (path,) = EPOCHS.glob("sub-002-*.set")
    run("average", path, "--sem -o s.erp")
    ours, theirs = load_erp("s.erp"), load_erp(SHARED / "data/erpsets/sub-002-ERP.erp")
    assert ours.bindata == pytest.approx(theirs.bindata, abs=2e-5)
    assert ours.binerror == pytest.approx(theirs.binerror, rel=1e-4)
    assert ours.dataquality[2].data == pytest.approx(theirs.dataquality[2].data, rel=1e-4)
    assert_same(ours.ntrials, theirs.ntrials, "ntrials")


@needs_real_files
@pytest.mark.parametrize("name", ["bv_export_bv_txt_bin_multi_epoched", "eeglab_data_epochs_ica"])
def test_real_files_without_erplabs_bins(name):
    run("average", EPOCHS / f"{name}.set", "-o s.erp")
    counts = np.atleast_1d(load_erp("s.erp").ntrials.accepted)
    waveforms = waveforms_of("s.erp")
    epochs = np.fromfile(EPOCHS / f"{name}.fdt", "<f4").reshape(-1, *waveforms.shape[:0:-1])
    assert counts.sum() == len(epochs)
    assert np.average(waveforms, 0, counts) == pytest.approx(epochs.astype(float).mean(axis=0).T)


def test_the_quality_of_an_epoch_that_is_shorter_than_the_usual_windows():
    """Its windows are of 2 ms, and so within one sample."""
    epochs = np.random.default_rng(1).normal(size=(6, 1, 15))
    run("average", write_set("s.set", epochs, [1] * 6, start_ms=-50), "-o s.erp")
    asme = load_erp("s.erp").dataquality[2].data
    assert asme[0] == pytest.approx(epochs[:, 0, 0].std(ddof=1) / np.sqrt(6))
