"""Training ICA, and removing components."""

import re
import shutil
from pathlib import Path

import mne
import numpy as np
import pytest
from picard import amari_distance, picard
from scipy.signal import butter, filtfilt

from pipelines import (
    EPOCH,
    SAVE,
    edit_set,
    load_fdt,
    load_set,
    process,
    processed,
    read_cases,
    refused_step,
    write_people_table,
    write_recording,
)
from support import DATA, SHARED, backends, needs_real_files, run, waveforms_of

CASES = DATA / "erplab/11-spatial"
FULL = CASES / "full.set"
ICA = {"do": "ica"}
REMOVE = {"do": "remove-components", "components": 1}
ON_COPY = {"do": "filter", "highpass": 1, "order": 4, "copy": True}


def eeglabs(name):
    return load_fdt(CASES / f"{name}.fdt", 21)


def mixture(seed=1, sources=8, samples=20_001, offsets=0, **more):
    """Peaked and flat sources. Returns the mixing matrix, and the data."""
    random = np.random.default_rng(seed)
    flat = random.uniform(-1, 1, (sources // 3, samples))
    peaked = random.laplace(size=(sources - len(flat), samples))
    mixing = random.normal(0, 5, (sources, sources))
    data = mixing @ np.vstack([peaked, flat]) + offsets * random.normal(size=(sources, 1))
    write_recording("s.set", data, [(1 + i % 2, 300 * i) for i in range(1, samples // 300)], **more)
    return mixing, data.astype(np.float32).astype(float)


def unmixing_of(eeg):
    return eeg.icaweights @ eeg.icasphere


@pytest.mark.parametrize(
    "case",
    [case for case in read_cases(CASES / "requests.tsv") if case["step"] == "ica"],
    ids=lambda case: case["id"],
)
def test_eeglabs_removal(case):
    eeg = processed(CASES / case["input"], REMOVE | {"components": case["list"]})
    assert eeg.data == pytest.approx(eeglabs(case["id"]), abs=0.002)
    removed = np.array(case["list"].split(), int) - 1
    before = load_set(CASES / case["input"])
    assert np.array_equal(eeg.icaweights, np.delete(before.icaweights, removed, axis=0))
    assert np.array_equal(eeg.icachansind, before.icachansind)


def test_a_second_removal_counts_anew():
    eeg = processed(FULL, REMOVE | {"components": 2}, REMOVE | {"components": [4, 19, 4]})
    assert eeg.data == pytest.approx(eeglabs("ica_2_5_20"), abs=0.002)


def test_weights_from_another_file_go_by_label():
    source = load_set(FULL)
    write_recording("s.set", source.data[::-1], channels=source.labels[::-1])
    shutil.copy(FULL, "s_ica.set")
    step = REMOVE | {"weights": "{name}_ica.set"}
    assert processed("s.set", step).data[::-1] == pytest.approx(eeglabs("ica_1"), abs=0.002)
    assert "were done" in process("s.set", step, SAVE, options="--skip-done").stderr
    shutil.copy(CASES / "pruned.set", "s_ica.set")
    assert "were done" not in process("s.set", step, SAVE, options="--skip-done").stderr
    write_recording("s.set", source.data)
    assert "which the data lack" in process("s.set", step, SAVE, code=1).stderr


def test_two_people_do_not_share_weights_unawares():
    for name in ("a", "b"):
        shutil.copy(FULL, f"{name}.set")
    steps = [REMOVE | {"weights": FULL}, SAVE]
    assert "a and b both get" in process("a.set b.set", *steps, code=2).stderr
    people = write_people_table([{"person": name, "notes": "one head"} for name in "ab"])
    assert "a and b both get" in process("a.set b.set", *steps, people=people).stderr


def test_ticked_components_only_if_asked():
    shutil.copy(FULL, "s.set")
    edit_set("s.set", lambda fields: fields.update(reject={"gcompreject": np.eye(20)[0]}))
    eeg = processed("s.set", REMOVE | {"components": "none"})
    assert np.array_equal(eeg.data, load_set(FULL).data)
    eeg = processed("s.set", {"do": "remove-components", "ticked": True})
    assert eeg.data == pytest.approx(eeglabs("ica_1"), abs=0.002)


def test_weights_last_only_while_their_channels_do():
    adding = {"do": "channel-equations", "equations": "ch22 = ch1 - ch2 label new"}
    assert processed(FULL, adding, REMOVE).data[:21] == pytest.approx(eeglabs("ica_1"), abs=0.002)
    for step in ({"do": "rereference", "to": 3}, adding | {"equations": "ch2 = 2 * ch2"}):
        assert "no longer fit" in process(FULL, step, REMOVE, SAVE, code=1).stderr
        assert "gets no ICA weights" in process(FULL, step, SAVE).stderr
        assert load_set("out/full.set").icaweights.size == 0


def test_weights_that_may_not_fit_get_a_warning():
    interpolate = {"do": "interpolate", "channels": 1}
    assert "interpolate after this step" in process(FULL, interpolate, REMOVE, SAVE).stderr
    assert "warning" not in process(FULL, REMOVE, interpolate, SAVE).stderr
    _, data = mixture()
    ica = processed("s.set", {"do": "rereference", "to": "average"}, ICA)
    shutil.move("out", "ica")
    message = process("s.set", REMOVE | {"weights": "ica/s.set"}, SAVE).stderr
    assert 'reference "average", but these have "common"' in message
    lost = np.var(data - ica.icawinv @ unmixing_of(ica) @ data, axis=1).sum()
    share = lost / (lost + np.var(load_set("out/s.set").data, axis=1).sum())
    assert f"{share:.1%} of the remaining variance" in message


def test_damaged_weights_matter_only_to_a_removal():
    shutil.copy(FULL, "s.set")
    edit_set("s.set", lambda fields: fields.update(icasphere=np.eye(19)))
    assert np.array_equal(processed("s.set").data, load_set(FULL).data)
    assert "icasphere 19 × 19" in process("s.set", REMOVE, SAVE, code=1).stderr


@pytest.mark.parametrize(("seed", "sources"), [(1, 3), (2, 8), (3, 13), (4, 17)])
def test_sources_are_found_as_well_as_by_picard(seed, sources):
    mixing, data = mixture(seed, sources, offsets=300)
    eeg = processed("s.set", ICA)
    whitening, weights, _ = picard(data, ortho=False, extended=True, random_state=0)
    theirs = amari_distance(weights @ whitening, mixing)
    assert amari_distance(unmixing_of(eeg), mixing) <= 1.01 * theirs < 0.01
    assert np.array_equal(eeg.data, data)
    assert unmixing_of(eeg) @ eeg.icawinv == pytest.approx(np.eye(sources), abs=1e-9)
    variances = np.var(unmixing_of(eeg) @ data, axis=1) * np.sum(eeg.icawinv**2, axis=0)
    assert (np.diff(variances) < 0).all()


def test_the_seed_alone_decides_the_bits():
    mixture(sources=9, samples=5003)
    first = processed("s.set", ICA).icaweights
    for options in ["--threads 1", "--threads 3", *(f"--backend {one}" for one in backends())]:
        assert np.array_equal(processed("s.set", ICA, options=options).icaweights, first), options
    other = processed("s.set", ICA | {"seed": 2}).icaweights
    assert not np.array_equal(other, first)
    assert other == pytest.approx(first, abs=1e-3 * np.abs(first).max())


@pytest.mark.parametrize("offsets", [0, 1e6])
def test_the_rank_that_steps_leave(offsets):
    """Rounding the large offsets gives the samples their full rank again."""
    mixture(offsets=offsets, channels=["Fz", "Cz", "Pz", "C3", "C4", "F3", "F4", "Oz"])
    steps = [{"do": "rereference", "to": "average"}, {"do": "interpolate", "channels": "Cz"}]
    assert processed("s.set", steps[0], ICA).icaweights.shape == (7, 8)
    assert processed("s.set", *steps[::-1], ICA).icaweights.shape == (6, 8)


def test_the_rank_that_the_file_has():
    _, data = mixture()
    write_recording("s.set", data - data.mean(axis=0))
    assert processed("s.set", ICA).icaweights.shape == (7, 8)
    eeg = processed("s.set", ICA | {"channels": "2:7", "rank": 4})
    assert eeg.icaweights.shape == (4, 6)
    assert list(eeg.icachansind) == [2, 3, 4, 5, 6, 7]


def test_a_copy_is_cleaned_and_the_data_are_not():
    mixing, data = mixture()
    data[:, 5000:5500] += np.random.default_rng(0).normal(0, 3000, (8, 500))
    write_recording("s.set", data)
    assert amari_distance(unmixing_of(processed("s.set", ICA)), mixing) > 0.05
    reject = {"do": "reject-continuous", "threshold": 1000, "copy": True}
    eeg = processed("s.set", reject, {"do": "save", "file": "copy.set", "copy": True}, ICA)
    assert amari_distance(unmixing_of(eeg), mixing) < 0.01
    assert np.array_equal(eeg.data, data.astype(np.float32))
    assert load_set("out/copy.set").pnts < eeg.pnts - 500


def test_marked_epochs_are_left_out():
    mixing, data = mixture()
    data[:, 3000:3100] += np.random.default_rng(0).normal(0, 3000, (8, 100))
    write_recording("s.set", data, [(1, 300 * i) for i in range(1, 66)])
    detect = {"do": "detect", "test": "threshold", "threshold": 1000}
    eeg = processed("s.set", EPOCH | {"baseline": "none"}, detect, ICA, REMOVE)
    assert np.flatnonzero(eeg.reject.rejmanual).tolist() == [9]
    gains = np.abs(unmixing_of(eeg) @ mixing)
    assert (gains.max(axis=1) > 0.99 * np.linalg.norm(gains, axis=1)).all()


def test_a_skipped_ica_takes_its_copy_along():
    mixture()
    people = write_people_table([{"person": "s", "ica.skip": "yes"}])
    assert processed("s.set", ON_COPY, ICA, people=people).icaweights.size == 0


def test_mne_reads_the_weights():
    mixing, _ = mixture(channels=["Fz", "Cz", "Pz", "C3", "C4", "F3", "F4", "Oz"])
    processed("s.set", {"do": "locations"}, ICA)
    ica = mne.preprocessing.read_ica_eeglab("out/s.set", verbose="error")
    assert amari_distance(np.linalg.inv(ica.get_components()), mixing) < 0.01


def test_trouble_is_reported():
    mixture()
    assert (
        "did not converge: after 2 iterations"
        in process("s.set", ICA | {"iterations": 2}, SAVE).stderr
    )
    mixture(samples=1000)
    assert "4.0 s of data are too little for 8 components" in process("s.set", ICA, SAVE).stderr
    assert process("s.set", ICA | {"rank": 7}, SAVE).stderr == ""
    _, data = mixture(samples=100)
    assert "too little" in process("s.set", ICA, SAVE, code=1).stderr
    data[2, 50] = np.inf
    write_recording("s.set", data)
    assert "E3 is infinite at sample 51" in process("s.set", ICA, SAVE, code=1).stderr


def test_removing_the_blink_brings_the_average_nearer_the_truth():
    run("simulate --raw --files 1 --channels 12 --events 200 --blinks 30 --noise 5 -o raw")
    highpass = {"do": "filter", "highpass": 0.1}
    cut = {"do": "epoch", "window": [-200, 800], "events": ["S  1", "S  2"]}
    by_eog = {"do": "remove-components", "eog": "VEOG"}
    truth = waveforms_of("raw/truth/S1.erp")

    def error_after(*steps):
        message = process("raw", highpass, *steps, cut).stderr
        return np.sqrt(np.mean((waveforms_of("out/S1.erp") - truth) ** 2)), message

    corrected, message = error_after(ON_COPY, ICA, by_eog)
    assert re.search(r"S1.vhdr: removed component 1 \(r = (0.99|1.00) with VEOG\) of 13", message)
    assert "removed component 1" in run("history out/S1.erp").stdout
    assert corrected < 0.6 * error_after()[0]


def test_the_correlation_is_that_of_the_filtered_data():
    _, data = mixture(offsets=100)
    sources = unmixing_of(processed("s.set", ICA)) @ data
    for kind, hz in (("lowpass", 10), ("highpass", 1)):
        sources, data = (
            filtfilt(*butter(2, hz, kind, fs=250), one, padlen=6) for one in (sources, data)
        )
    r = np.corrcoef(data[2], sources)[0, 1:]
    best = np.argmax(np.abs(r))
    step = {"do": "remove-components", "eog": "E3", "threshold": abs(r[best]) + 0.001}
    words = f"{best + 1} (r = {r[best]:.2f} with E3)"
    assert f"the nearest is {words}" in process("s.set", ICA, step, SAVE).stderr
    step["threshold"] -= 0.002
    assert f"removed component {words}" in process("s.set", ICA, step, SAVE).stderr


@needs_real_files
def test_eeglabs_blink_is_found_in_its_sample_data():
    path = SHARED / "data/epochs/eeglab_data_epochs_ica.set"
    ours = processed(path, ICA)
    theirs = load_set(path).icawinv
    blink = theirs[:, np.argmax(np.abs(theirs[0]) / np.linalg.norm(theirs, axis=0))]
    assert np.abs(np.corrcoef(blink, ours.icawinv.T)[0, 1:]).max() > 0.95
    assert re.search(
        r"; converged", Path(f"out/{path.name}").read_text("latin-1").replace("\0", "")
    )


@pytest.mark.parametrize(
    ("steps", "code", "words"),
    [
        ([REMOVE | {"components": 0}], 2, "count from 1"),
        ([REMOVE | {"components": 21}], 1, "from 1 to 20"),
        ([REMOVE | {"components": "1:20"}], 1, "all of its 20"),
        ([{"do": "remove-components"}], 2, "which to remove"),
        ([REMOVE | {"threshold": 0.5}], 2, "no effect"),
        ([REMOVE | {"eog": 6, "threshold": 70}], 2, "up to 1"),
        ([REMOVE | {"weights": DATA / "erplab/10-deleting/recording.set"}], 1, "no ICA weights"),
        ([REMOVE | {"components": "none", "eog": 6}], 2, "none for eog too"),
        ([ICA | {"channels": 1}], 1, "two channels"),
        ([ICA | {"rank": 1}], 2, "2 or more"),
        ([ON_COPY], 2, "directly before an ica"),
        ([ON_COPY, ICA | {"copy": True}], 2, "leave that line out"),
        ([{"do": "rereference", "to": 1, "copy": True}, ICA], 2, "mixes channels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_steps(steps, code, words):
    refused_step(FULL, [*steps, SAVE], code, words)


def test_nothing_to_remove_from():
    mixture(samples=100)
    refused_step("s.set", [REMOVE, SAVE], 1, "put an ica step")
