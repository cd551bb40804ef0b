"""Pipelines over a study: people and their runs, resuming, and other commands that take one."""

import json
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from open_mpi import ENVIRONMENT, MPIRUN
from pipelines import (
    EPOCH,
    SAVE,
    load_set,
    oddball,
    process,
    write_people_table,
    write_pipeline,
    write_recording,
)
from recording_files import write_vhdr
from rlimits import allow_64_mb
from support import (
    IS_FOR_WINDOWS,
    MEAN,
    PROGRAM,
    column,
    contents_of,
    load_erp,
    numbers,
    parse,
    refusal,
    run,
    table,
    waveforms_of,
    write_set,
)

FILTER = {"do": "filter", "highpass": 0.5}
DETECT = {"do": "detect", "name": "blinks", "test": "threshold", "threshold": 35}
STEPS = [FILTER, EPOCH, DETECT]


@pytest.fixture
def raw(in_scratch_folder):
    return [oddball(f"raw/S{seed}.set", seed) for seed in (1, 2, 3)]


def epochs_of(data, events, code):
    epochs = np.array([data[:, at - 51 : at + 199] for kind, at in events if kind == code])
    return epochs - epochs[..., :51].mean(axis=-1, keepdims=True)


def test_averages_and_the_report_are_numpys(raw):
    process("raw", EPOCH, DETECT, options="--report trials.csv --quality quality.csv")
    rows = iter(parse(Path("trials.csv").read_text()))
    for person, (data, events) in enumerate(raw, 1):
        for code in (1, 2):
            epochs = epochs_of(data, events, code)
            kept = epochs[abs(epochs).max(axis=(1, 2)) < 35]
            ours = waveforms_of(f"out/S{person}.erp")[code - 1]
            np.testing.assert_allclose(ours, kept.mean(axis=0), 0, 1e-5)
            assert next(rows) == {
                "file": f"raw/S{person}.set",
                "erpset": f"S{person}",
                "bin": str(code),
                "bin_label": str(code),
                "events": "14",
                "epochs": "14",
                "accepted": str(len(kept)),
                "rejected": str(14 - len(kept)),
                "invalid": "0",
                "percent_rejected": f"{round(100 * (14 - len(kept)) / 14, 1):g}",
                "excluded": "no",
            }
    assert set(column(parse(Path("quality.csv").read_text()), "erpset")) == {"S1", "S2", "S3"}


@pytest.mark.parametrize(
    "words",
    [
        f"measure {MEAN}",
        f"measure {MEAN} --single-trial",
        f"measure {MEAN} --epochs odd --lowpass 20",
        f"sme {MEAN} --draws 50",
        f"jackknife {MEAN} --contrast 2-1",
        f"permute {MEAN} --contrast 2-1 --draws 50",
    ],
)
def test_a_command_with_a_pipeline_equals_one_on_saved_epochs(raw, words):
    process("raw", *STEPS, SAVE | {"file": "epochs/{name}.set"})
    saved = table(words, "out/epochs")
    shutil.rmtree("out")
    rows = table(words, "raw --pipeline p.pipeline.toml")
    assert [row | {"file": ""} for row in rows] == [row | {"file": ""} for row in saved]
    assert sorted(map(str, Path().iterdir())) == ["p.pipeline.toml", "raw"]


@pytest.mark.parametrize("command", ["average", "convert", "grand-average"])
def test_commands_that_save_take_a_pipeline(raw, command):
    inputs = "raw" if command == "grand-average" else "raw/S1.set"
    run(command, inputs, write_pipeline(EPOCH), "-o one.erp")
    people = raw if command == "grand-average" else raw[:1]
    expected = np.mean([epochs_of(*person, 2).mean(axis=0) for person in people], axis=0)
    np.testing.assert_allclose(waveforms_of("one.erp")[1], expected, 0, 1e-5)
    assert "--pipeline p.pipeline.toml" in run("history one.erp").stdout


def test_the_steps_are_in_the_history_and_the_methods(raw):
    equations = {"do": "channel-equations", "equations": ["ch4 = E1 - E2 label Bipolar"]}
    steps = [{"do": "resample", "rate": 125}, equations, *STEPS]
    methods = process("raw", *steps, options="--methods").stdout
    history = run("history out/S1.erp").stdout
    for line in (
        "resample rate=125",
        "ch4 = E1 - E2 label Bipolar",
        "filter highpass=0.5 order=2 design=butter",
        "detect (blinks) test=threshold threshold=35",
        "erpmeter process raw/S1.set --pipeline p.pipeline.toml",
    ):
        assert line in history
    half_power = 125 / np.pi * np.arctan(np.tan(np.pi * 0.5 / 125) / np.sqrt(np.sqrt(2) - 1))
    scored = run("measure raw --pipeline p.pipeline.toml --methods -o s.csv", MEAN).stdout
    for words in (
        "3 continuous datasets",
        "resampled to 125 Hz",
        f"half-amplitude cutoff 0.5 Hz, 12 dB/octave, half-power cutoff {half_power:.3} Hz",
        "from −200 to 800 ms around events 1 and 2",
        "reached −35 or 35 µV",
    ):
        assert words in methods
        assert words in scored


def test_the_example_runs_on_simulated_recordings():
    run("simulate --raw --files 1 --events 20 --rate 512 --samples 512 -o raw")
    example = run("process --example").stdout
    Path("p3.toml").write_text(example)
    assert run("process raw --pipeline p3.toml -o out").stderr == ""
    assert load_erp("out/S1.erp").srate == 256
    # With every step that is commented out.
    everything = re.sub(r"^# (?=\[\[|\w+ = )", "", example, flags=re.MULTILINE)
    Path("raw/p3.toml").write_text(re.sub(r"\nevents = .*# a bin.*", "", everything))
    write_people_table([{"person": "S1", "blinks.threshold": 90}], "raw/people.csv")
    run("process raw --pipeline raw/p3.toml -o all")
    assert load_set("all/epochs/S1.set").labels[-1] == "HEOG"


def test_people_have_their_own_values(raw):
    Path("people.csv").write_text(
        "subject;blinks.threshold;filter.highpass;blinks.channels;comments\n"
        "s1;;;;fine\nS2.set;-30 38;0,25;E1 E3;\nS3;default;default;none;noisy\n"
    )
    methods = process("raw", *STEPS, people="people.csv", options="--methods").stdout
    assert "cutoff 0.5 Hz" in methods
    assert "at any channel reached −35 or 35 µV" in methods
    assert (
        "threshold in the step “blinks” (-30 38), highpass in the step “filter” (0.25)" in methods
    )
    ours = {name: waveforms_of(f"out/{name}.erp") for name in ("S1", "S2", "S3")}
    own = [FILTER | {"highpass": 0.25}, EPOCH, DETECT | {"threshold": [-30, 38], "channels": "1,3"}]
    for name, steps in {"S1": STEPS, "S2": own, "S3": STEPS[:2]}.items():
        process(f"raw/{name}.set", *steps)
        assert np.array_equal(ours[name], waveforms_of(f"out/{name}.erp"))


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("id,blinks.threshold\nS1,1\nS2,2", 1, "no row for raw/S3.set"),
        ("id,blinks.threshold\nS1,1\nS2,2\nS3,3\ns1,1", 1, "lines 2 and 5"),
        ("id,blinks.threshold\nS1,1\nS2,2\nS3,3\nS4,1", 1, "line 5: S4 is not among"),
        ("id,blink.threshold\nS1,1", 2, 'did you mean "blinks"'),
        ("id,blinks.treshold\nS1,1", 2, 'did you mean "threshold"'),
        ("id,threshold\nS1,1", 2, 'column "threshold"'),
        ("id,blinks.threshold,detect.threshold\nS1,1,2", 2, "earlier column"),
        ("id,blinks.threshold\nS1,1\nS2,2\nS3,high", 2, "line 4 of people.csv"),
        ('id,blinks.threshold\nS1,1\nS2,2\nS3,"0,5"', 2, '"0,5" is not a number'),
    ],
)
def test_a_bad_table_is_refused_before_anything_is_written(raw, text, code, words):
    Path("people.csv").write_text(text)
    assert words in process("raw", *STEPS, people="people.csv", code=code).stderr
    assert not Path("out").exists()


def test_the_people_may_stand_in_any_column(raw):
    rows = [{"Remarks": "", "blinks.threshold": 10**i, "id": f"S{i}"} for i in (1, 2, 3)]
    process("raw", *STEPS, people=write_people_table(rows))
    assert [load_erp(f"out/S{i}.erp").ntrials.rejected.sum() for i in (1, 2, 3)] == [28, 0, 0]


def test_one_person_can_be_run_with_the_whole_table(raw):
    rows = [{"id": f"S{i}", "blinks.threshold": 1000} for i in (1, 2, 3)]
    process("raw/S2.set", *STEPS, people=write_people_table(rows))
    assert not load_erp("out/S2.erp").ntrials.rejected.any()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "line 1: it has no step"),
        ("[[step]]\nrate = 1", "line 1: this step does not say"),
        ('[[step]]\n\ndo = "filtre"', 'line 3: unknown step "filtre"; did you mean "filter"'),
        ('[[step]]\ndo = "filter"\nhighpas = 1', 'line 3: unknown key "highpas"'),
        ('[[step]]\ndo = "filter"\nhighpass = 0,1', "line 3: cannot read"),
        ('[[step]]\ndo = "filter"\nhighpass = "low"', 'line 3: highpass "low" is not a number'),
        ('[[step]]\ndo = "resample"', "line 1: the step resample needs the key rate"),
        ('[[step]]\ndo = "resample"\nrate = 1\npeople = "a.csv"', "line 4: people is not part"),
        ('peple = "a.csv"\n[[step]]\ndo = "resample"\nrate = 1', 'line 1: unknown key "peple"'),
        (
            '[[step]]\ndo = "detect"\ntest = "threshold"\n[[step]]\ndo = "epoch"\nwindow = [-8, 8]',
            "move it after an epoch step",
        ),
        ('[[step]]\ndo = "save"\nfile = "a.csv"', "must end in .set"),
    ],
)
def test_a_bad_pipeline_is_refused_before_any_recording_is_looked_for(text, words):
    Path("p.toml").write_text(text)
    refusal("process absent/ --pipeline p.toml -o out", code=2, naming=["p.toml: line", words])


def test_steps_in_an_impossible_order(raw):
    Path("bins.txt").write_text("bin 1\n.{1}")
    bins, resample = {"do": "bins", "file": "bins.txt"}, {"do": "resample", "rate": 125}
    cut = {"do": "epoch", "window": [-200, 800]}
    assert "before the epoch step" in process("raw", EPOCH, resample, code=2).stderr
    assert "resample undoes the bins" in process("raw", bins, resample, cut, code=2).stderr
    assert "second pipeline" in process("raw", EPOCH, EPOCH, code=2).stderr
    clean = {"do": "save", "what": "reaction-times", "file": "{name}.txt", "skip_artifacts": True}
    assert "would miss these" in process("raw", bins, cut, clean, DETECT, code=2).stderr
    Path("list.txt").write_text('1 0 1 "" 2 0 0 0 0 1 [1]')
    assert (
        "put {name}"
        in process("raw", {"do": "event-list", "import": "list.txt"}, cut, code=2).stderr
    )
    assert "replace the bins" in process("raw", bins, EPOCH, code=2).stderr
    assert "saves nothing" in process("raw", FILTER, code=2).stderr
    assert "put {name}" in process("raw", SAVE | {"file": "a.set"}, code=2).stderr
    assert "absent.txt" in process("raw", bins | {"file": "absent.txt"}, cut, code=1).stderr
    assert "newer" in process("raw", EPOCH, version=2, code=1).stderr
    refusal("measure raw", MEAN, write_pipeline(FILTER), code=2, naming=["makes no epochs"])
    refusal("process raw -o out", code=2, naming=["--pipeline"])
    refusal("measure raw", MEAN, naming=["--pipeline"])


def test_paths_start_at_the_pipeline(raw):
    Path("steps").mkdir()
    Path("steps/bins.txt").write_text("bin 1\nEither\n.{1;2}")
    steps = [{"do": "bins", "file": "bins.txt"}, {"do": "epoch", "window": [-200, 800]}]
    run("process raw -o out", write_pipeline(*steps, path="steps/p.toml"))
    assert load_erp("out/S1.erp").ntrials.accepted == 28


def test_runs_are_joined_with_a_boundary():
    runs = [oddball(f"raw/S1_run{run}.set", run) for run in (1, 2, 10)]
    oddball("raw/S2_run-1.set")
    process("raw", FILTER, SAVE, EPOCH)
    assert sorted(path.stem for path in Path("out").glob("*.erp")) == ["S1", "S2"]
    joined, erpset = load_set("out/S1.set"), load_erp("out/S1.erp")
    assert [one.latency for one in joined.event if one.type == "boundary"] == [7500.5, 15000.5]
    assert joined.event[-1].latency == 15000 + runs[-1][1][-1][1]
    assert list(erpset.ntrials.accepted) == [42, 42]
    assert erpset.dataquality[2].type == "aSME"
    process("raw", FILTER, SAVE, runs="none")
    alone = [load_set(f"out/S1_run{run}.set").data for run in (1, 2, 10)]
    assert np.array_equal(joined.data, np.hstack(alone))

    oddball("raw/S1_run3.set", rate=500)
    # Another thread may have saved S2 by then.
    assert "500 and 250 Hz" in process("raw", EPOCH, code=1, saves_some=True).stderr
    oddball("raw/S1_run3.set", channels=2)
    assert "differ in their channels" in process("raw", EPOCH, code=1, saves_some=True).stderr
    process("raw", EPOCH, channels=["E2", "E1"])
    erpset = load_erp("out/S1.erp")
    assert [one.labels for one in erpset.chanlocs] == ["E2", "E1"]
    assert list(erpset.ntrials.accepted) == [56, 56]
    oddball("raw/S1.set")
    assert "may hold the same data" in process("raw", EPOCH, code=1).stderr


def test_runs_without_another_name_and_without_epochs():
    for name in ("P1/run1", "P2/run1"):
        oddball(f"raw/{name}.set")
    write_recording("raw/P1/run2.set", np.zeros((3, 900)), [(11, 400)])
    assert "run2.set gives no epoch" in process("raw", EPOCH, options="--recursive").stderr
    assert list(contents_of("out")) == ["P1.erp", "P2.erp"]


def test_the_methods_have_each_keys_most_common_value(raw):
    Path("people.csv").write_text("id,blinks.threshold,filter.highpass\nS1,,2\nS2,40,\nS3,40,")
    methods = process("raw", *STEPS, people="people.csv", options="--methods").stdout
    assert "cutoff 0.5 Hz" in methods
    assert "−40 or 40 µV" in methods


def test_measuring_says_if_it_replaces_the_pipelines_baseline(raw):
    for baseline, more, warns in [
        ([-200, -100], "", 1),
        ([-200, 0], "", 0),
        ("all", "--baseline none", 0),
    ]:
        steps = write_pipeline(EPOCH | {"baseline": baseline})
        assert run("measure raw", MEAN, steps, more).stderr.count("--baseline none") == warns


def test_a_bids_tree():
    names = [
        "sub-01/ses-a/eeg/sub-01_ses-a_task-p3_run-1",
        "sub-01/ses-a/eeg/sub-01_ses-a_task-p3_run-2",
        "sub-01/ses-b/eeg/sub-01_ses-b_task-p3",
        "sub-02/eeg/sub-02_task-p3",
        "sub-02/eeg/sub-02_task-rest",
        "derivatives/sub-03/eeg/sub-03_task-p3",
    ]
    for name in names:
        oddball(f"bids/{name}_eeg.set")
        rows = "onset\tduration\ttrial_type\n2\t0\tgo\n4\t0\tgo\n"
        Path(f"bids/{name}_events.tsv").write_text(rows)
    Path("bids/dataset_description.json").write_text("{}")
    cut = EPOCH | {"events": "go"}
    assert "several tasks (p3, rest)" in process("bids", cut).stderr
    shutil.rmtree("out")
    people = write_people_table([{"id": f"sub-0{i}", "epoch.baseline": "none"} for i in (1, 2)])
    process("bids", cut, task="p3", people=people, options="--report trials.tsv")
    rows = parse(Path("trials.tsv").read_text(), "\t")
    assert {row["erpset"]: row["accepted"] for row in rows} == {
        "sub-01_ses-a_task-p3": "4",
        "sub-01_ses-b_task-p3": "2",
        "sub-02_task-p3": "2",
    }
    assert len(json.loads(run("info bids --json").stdout)) == 5


def test_people_in_folders_of_their_own_and_files_of_other_kinds():
    for name in ("S1", "S2"):
        oddball(f"raw/{name}/eeg.set")
    write_set("raw/S1/epochs.set", np.ones((2, 1, 30)), [1, 2])
    assert "--recursive" in process("raw", EPOCH, code=1).stderr
    assert "passed over raw/S1/epochs.set" in process("raw", EPOCH, options="--recursive").stderr
    assert list(contents_of("out")) == ["S1_eeg.erp", "S2_eeg.erp"]
    write_vhdr("raw/S2/eeg", np.ones((1, 30)), [])
    assert "may be one person's" in process("raw/S2", EPOCH, code=1).stderr


def test_a_failure_keeps_those_who_are_done(raw):
    Path("raw/S2.set").write_bytes(b"damaged")
    result = process("raw", *STEPS, options="--threads 1", code=1, saves_some=True)
    assert "--skip-done" in result.stderr
    assert list(contents_of("out")) == ["S1.erp"]
    result = process("raw", *STEPS, options="--keep-going --report trials.csv", code=1)
    assert "skipped raw/S2.set" in result.stderr
    assert list(contents_of("out")) == ["S1.erp", "S3.erp"]
    assert column(parse(Path("trials.csv").read_text()), "erpset") == ["S1", "S1", "S3", "S3"]
    Path("raw/S3.set").write_bytes(b"damaged")
    assert (
        "out/S3.erp is still there" in process("raw", *STEPS, options="--keep-going", code=1).stderr
    )


def test_skip_done_redoes_whoever_has_changed(raw):
    def redone(steps, options="", **top):
        before = {path: path.stat().st_ino for path in Path().glob("out/*.erp")}
        process("raw", *steps, options=f"--skip-done --report trials.csv {options}", **top)
        assert len(parse(Path("trials.csv").read_text())) == 6
        paths = sorted(Path("out").glob("*.erp"))
        return " ".join(path.stem for path in paths if path.stat().st_ino != before.get(path))

    Path("bins.txt").write_text("bin 1\n.{1}\nbin 2\n.{2}")
    steps = [
        {"do": "bins", "file": "bins.txt"},
        {"do": "epoch", "window": [-200, 800]},
        DETECT,
        SAVE,
    ]
    assert redone(steps) == "S1 S2 S3"
    report = Path("trials.csv").read_text()
    assert redone(steps, "--threads 1") == ""
    assert Path("trials.csv").read_text() == report
    oddball("raw/S2.set", 7)
    Path("out/S3.fdt").unlink()
    assert redone(steps) == "S2 S3"
    rows = [{"id": f"S{i}", "blinks.threshold": value} for i, value in enumerate([50, "", 35], 1)]
    assert redone(steps, people=write_people_table(rows)) == "S1"
    Path("out/S3.erp").write_bytes(b"damaged")
    assert redone(steps) == "S1 S3"
    Path("bins.txt").write_text("bin 1\n.{2}\nbin 2\n.{1}")
    assert redone(steps) == "S1 S2 S3"
    assert redone(steps, "--sem") == "S1 S2 S3"
    assert redone(steps, "--sem --epochs odd") == "S1 S2 S3"
    assert redone(steps, "--sem --epochs odd", channels="1:2") == "S1 S2 S3"
    assert not list(Path("out").glob("*.bak*"))


def test_a_recording_is_never_overwritten(raw):
    write_vhdr("raw/S4", np.ones((1, 30)), [])
    before = contents_of("raw")
    for inputs, file in [("raw", "{name}.set"), ("raw/S1.set", "S2.set")]:
        steps = write_pipeline(SAVE | {"file": file})
        refusal("process", inputs, steps, "-o raw --overwrite", code=2, naming=["never replaced"])
    steps = write_pipeline(EPOCH)
    for name, cause in [("S1.set", "cannot be written as .set"), ("S4.eeg", "replace an input")]:
        words = ["measure raw --format csv", MEAN, steps, f"-o raw/{name}"]
        refusal(*words, code=2, naming=[name, cause])
    assert contents_of("raw") == before

    # Nor is one that erpmeter saved, while it is an input.
    process("raw/S1.set", SAVE)
    assert "a folder without recordings" in process("out/S1.set", FILTER, SAVE, code=2).stderr


def test_another_erpset_is_kept_as_a_backup(raw):
    run("simulate --files 1 -o out")
    before = Path("out/S1.erp").read_bytes()
    assert "S1.erp.bak" in process("raw", *STEPS).stderr
    assert Path("out/S1.erp.bak").read_bytes() == before


def test_threads_and_ranks_change_no_byte(raw):
    steps = write_pipeline({"do": "resample", "rate": 200}, *STEPS, SAVE)
    words = ["process raw -o out --report out/trials.csv --methods", steps]
    printed = run(*words, "--threads 1").stdout
    expected = contents_of("out")
    scores = table("measure raw --single-trial", MEAN, steps)
    mpi = [MPIRUN, "-n 2", PROGRAM.with_name("erpmeter-mpi")]
    with_mpi = [] if IS_FOR_WINDOWS else [(mpi, {"program": "mpirun", "env": ENVIRONMENT})]
    for launch, options in [([], {}), *with_mpi]:
        shutil.rmtree("out")
        assert run(*launch, *words, "--threads 4", **options).stdout == printed
        assert contents_of("out") == expected
        measured = run(*launch, "measure raw --single-trial --format csv", MEAN, steps, **options)
        assert np.array_equal(numbers(parse(measured.stdout)), numbers(scores))


def test_a_recording_that_is_larger_than_memory():
    counts = np.random.default_rng(1).integers(-99, 99, (32, 700_000), np.int16)
    write_vhdr("s", counts, [f"Stimulus,{1 + i % 2},{i * 7000},1,0" for i in range(1, 99)])
    steps = write_pipeline(
        FILTER, {"do": "rereference", "to": "average"}, EPOCH, DETECT | {"threshold": 999}
    )
    run("process s.vhdr -o small --threads 2 --memory 32M", steps, preexec_fn=allow_64_mb)
    run("process s.vhdr -o large", steps, env=os.environ | {"TMPDIR": "absent"})
    assert np.array_equal(waveforms_of("small/s.erp"), waveforms_of("large/s.erp"))


def test_info_shows_recordings_beside_erpsets(raw):
    write_recording("text.set", np.zeros((1, 500)), [("go\x1b[2J", 9), ("go\x1b[2J", 20)])
    process("raw/S1.set", EPOCH)
    first, second = json.loads(run("info raw/S1.set out/S1.erp --json").stdout)
    assert (first["samples"], first["duration_s"], len(second["bins"])) == (7500, 30, 2)
    assert {one["type"]: one["count"] for one in first["events"]} == {"1": 14, "2": 14, "9": 28}
    assert "\x1b" not in run("info text.set").stdout
