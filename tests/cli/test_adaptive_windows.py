"""Windows from a table, and around the peak of a localizer."""

from pathlib import Path

import numpy as np
import pytest

from support import (
    FLANKER,
    column,
    measure,
    needs_real_files,
    numbers,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_people,
    write_set,
)

TIMES = np.arange(40) * 10.0 - 100
PLAIN = "--measure mean --baseline none"
FROM_TABLE = f"{PLAIN} --windows windows.csv"
SEARCH = f"{PLAIN} --window 50:250 --channels 1"
AROUND = f"{SEARCH} --around 20"
WAVES = smooth_noise(2, 2, 2)


def bump(ms, height=10):
    return height * np.exp(-(((TIMES - ms) / 25) ** 2))


def mean_in(wave, start, end):
    return wave[..., (start <= TIMES) & (end >= TIMES)].mean(axis=-1)


def write_windows(*lines):
    Path("windows.csv").write_text("\n".join(lines) + "\n")


def windows_of(rows):
    return list(zip(numbers(rows, "window_start_ms"), numbers(rows, "window_end_ms"), strict=True))


@pytest.mark.parametrize(
    "lines",
    [
        ["file,start,end", "s2.erp,120,200", "s1.erp,51,149", "absent,1,2"],
        ["End (ms);Subject;Start (ms)", "149,0;S1;51", "200;s2;120"],
        ["file,window", "s1,51:149", "s2,120:200"],
    ],
)
def test_each_person_has_their_own_window(lines):
    write_windows(*lines)
    rows = measure(write_people(WAVES), FROM_TABLE)
    expected = [mean_in(WAVES[0], 50, 150), mean_in(WAVES[1], 120, 200)]
    assert numbers(rows) == pytest.approx(np.ravel(expected))
    assert windows_of(rows) == [(50, 150)] * 4 + [(120, 200)] * 4


def test_windows_by_bin_and_channel():
    write_windows("file,bin,channel,start,end", "s1,1,,0,50", "s1,B2,E1,60,90", "s1,2,2,100,200")
    files = write_people(WAVES[:1])
    ends = [(0, 50), (0, 50), (60, 90), (100, 200)]
    expected = [
        mean_in(wave, *own) for wave, own in zip(WAVES[0].reshape(4, -1), ends, strict=True)
    ]
    rows = measure(files, FROM_TABLE)
    assert (numbers(rows), windows_of(rows)) == (pytest.approx(expected), ends)
    result = run("measure", files, FROM_TABLE, "--include-latency")
    assert "differ between bins" in result.stderr
    assert "[60.0  90.0]" in result.stdout


def test_a_plan_finds_its_table_beside_it_and_window_overrides_it():
    Path("plans").mkdir()
    Path("plans/own.csv").write_text("file,start,end\ns1,0,50\n")
    Path("plans/p.toml").write_text("[[measure]]\nmeasure = 'mean'\nwindows = 'own.csv'\n")
    files = write_people(WAVES[:1])
    assert set(windows_of(measure(files, "--plan plans/p.toml"))) == {(0, 50)}
    assert set(windows_of(measure(files, "--plan plans/p.toml --window 10:20"))) == {(10, 20)}


@pytest.mark.parametrize(
    ("lines", "naming"),
    [
        (["file,start,end", "s1,0,50"], ["windows.csv", "no row for s2.erp"]),
        (["file,start,end", "s1,0,50", "s2,0,50", "s2,0,50"], ["lines 3 and 4", "s2"]),
        (["file,bin,start,end", "s1,1,0,50", "s2,1,0,50"], ["s1.erp", "bin 2 at channel E1"]),
        (["file,bin,start,end", "s1,,0,50", "s1,B1,0,60"], ["lines 2 and 3", "bin 1"]),
        (["file,start,end", "s1,50,0"], ["line 2", "swap"]),
        (["file,start,end", "s1,,50"], ["line 2", "start"]),
        (["file,start,end", "s1,0,900"], ["s1.erp", "windows.csv", "0:900"]),
        (["file,start,end", "s1,0.1,0.2"], ["windows.csv", "seconds"]),
        (["file,onset,length", "s1,0,50"], ["file,start,end"]),
    ],
)
def test_bad_tables(lines, naming):
    write_windows(*lines)
    refusal("measure", write_people(WAVES), FROM_TABLE, "-o out.csv", naming=naming)
    assert not Path("out.csv").exists()


def test_the_table_is_no_output():
    write_windows("file,start,end", "s1,0,50")
    naming = ["windows.csv", "replace an input"]
    refusal("measure", write_people(WAVES[:1]), FROM_TABLE, "-o windows.csv", code=2, naming=naming)


@pytest.mark.parametrize("command", ["jackknife", "permute"])
@pytest.mark.parametrize("words", [FROM_TABLE, f"{AROUND} --localizer person"])
def test_a_grand_average_has_no_window_of_a_person(command, words):
    write_windows("file,start,end", "s1,0,50", "s2,0,50")
    refusal(command, write_people(WAVES), words, code=2, naming=["--localizer study"])


def localized_study():
    """Weighted by trials, bin 2 decides; people count equally, so the peak at 200 ms wins."""
    people = [[bump(100, 30), bump(200)], [bump(100, 30), bump(200)], [bump(100), bump(150, 15)]]
    trials = [[10, 40], [10, 40], [100, 400]]
    waves = np.array(people)[:, :, None]
    return [write_erp(f"s{i}.erp", waves[i], trials=trials[i]) for i in range(3)], waves


def test_the_localizer_weighs_bins_by_trials_and_people_equally():
    files, waves = localized_study()
    rows = measure(files, AROUND, "--localizer study")
    assert set(windows_of(rows)) == {(180, 220)}
    assert numbers(rows) == pytest.approx(mean_in(waves, 180, 220).ravel())
    own = measure(files, SEARCH, "--localizer person --around=-10:30")
    assert windows_of(own)[::2] == [(190, 230), (190, 230), (140, 180)]


@pytest.mark.parametrize("scope", ["study", "person"])
def test_a_contrast_is_localized_in_its_bins_and_not_in_their_difference(scope):
    waves = [[bump(100) + bump(200, 4)], [bump(100) - bump(200, 4)], [bump(150, 90)]]
    path = write_erp("s.erp", waves)
    rows = measure(path, AROUND, f"--localizer {scope} --contrast 1-2")
    assert windows_of(rows) == [(80, 120)]
    rows = measure(path, AROUND, f"--localizer {scope} --contrast 1-2 --localizer-bins 3")
    assert windows_of(rows) == [(130, 170)]


def test_the_polarity_follows_the_measure_and_the_channels_are_averaged():
    path = write_erp("s.erp", [[bump(100) - bump(200), 3 * bump(150), -bump(70, 40)]] * 2)
    for words, peak in [
        ("--measure area --area negative --channels 1", 200),
        ("--measure mean --localizer-polarity negative --channels 1", 200),
        ("--measure mean --channels 1,2", 150),
        ("--measure mean --channels 2 --localizer-channels 1", 100),
    ]:
        rows = measure(path, words, "--window 50:240 --localizer study")
        assert set(windows_of(rows)) == {(peak - 50, peak + 50)}
    rows = measure(path, "--measure amplitude --window 50:240 --channels 1 --localizer study")
    assert set(windows_of(rows)) == {(100, 100)}


@pytest.mark.parametrize("command", ["jackknife", "permute"])
def test_the_window_stays_fixed_over_averages_and_draws(command):
    files, _ = localized_study()
    fixed = table(command, files, PLAIN, "--window 180:220 --contrast 2-1")
    assert table(command, files, AROUND, "--localizer study --contrast 2-1") == fixed


def test_the_peak_is_printed_and_in_the_methods():
    result = run("measure", localized_study()[0], AROUND, "--localizer study --methods -o a.csv")
    assert "peak is at 200 ms, so the window is 180 to 220 ms" in result.stderr
    for part in ("from 180 to 220 ms", "collapsed localizer, at 200 ms", "from 50 to 250 ms"):
        assert part in result.stdout


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("measure --bins 1", "only bin 1"),
        ("measure --equation b3=b2-b1", "bin 3 is a weighted sum"),
        ("permute --bins 1,2", "biases a test against zero"),
    ],
)
def test_circular_uses_get_a_warning(words, warning):
    assert warning in run(words, localized_study()[0], AROUND, "--localizer study").stderr


def test_doubtful_polarities_get_a_warning():
    path = write_erp("s.erp", [[bump(100) + bump(180)], [bump(100) + bump(180, 12)]])
    words = "--measure mean,peak-amplitude --polarity negative --window 50:250 --channels 1"
    said = run("measure", path, words, "--localizer study").stderr
    assert "give --localizer-polarity" in said
    assert "negative peak lies on the other side of the baseline" in said
    said = run("measure", path, words, "--localizer study --localizer-polarity positive").stderr
    assert "polarity" not in said
    assert "other side" not in said


@pytest.mark.parametrize("scope", ["study", "person"])
def test_around_in_seconds(scope):
    files = localized_study()[0]
    refusal("measure", files, SEARCH, "-q --around 0.05 --localizer", scope, naming=["seconds"])


def test_a_misspelt_column_gets_a_warning_and_windows_by_bin_are_in_the_methods():
    write_windows("file,bin,chanel,start,end", "s1.erp,1,E1,50,150", "s1.erp,2,E1,60,160")
    said = run("measure", write_people(WAVES)[0], FROM_TABLE, "--methods").stderr
    assert "not used: chanel" in said
    assert "for each participant and bin" in said


def test_without_a_peak_a_study_is_refused_and_a_person_has_nan():
    rising, late = write_erp("rising.erp", [[TIMES]]), write_erp("late.erp", [[bump(240)]])
    for words in ("--localizer study -q", "--localizer study --localizer-neighborhood 0 -q"):
        refusal("measure", rising, AROUND, words, naming=["no local positive peak"])
    refusal("measure", late, SEARCH, "--around 90 --localizer study -q", naming=["at 240 ms"])
    rows = measure(rising, late, SEARCH, "--around 90 --localizer person")
    assert column(rows, "status") == ["no-local-peak", "outside-epoch"]
    assert np.isnan(numbers(rows)).all()


@pytest.mark.parametrize(
    ("words", "naming"),
    [
        ("--window 50:250 --localizer study", ["all 2 channels", "--channels"]),
        ("--window 50:250 --channels 1 --localizer study --around 50:50", ["-50:50"]),
        ("--window 50:250 --around 30", ["--localizer"]),
        ("--window 50:250 --channels 1 --localizer study --polarity negative", ["localizer-pol"]),
        ("--window 50:250 --windows windows.csv", ["rivals"]),
        ("--windows 50:250", ["--window"]),
    ],
)
def test_bad_requests(words, naming):
    refusal("measure", write_people(WAVES), PLAIN, words, code=2, naming=naming)


def test_single_trials_have_the_window_of_their_person():
    epochs = np.array([[bump(100, 30)], [bump(200, 20)], [bump(200, 20)]])
    rows = measure(
        write_set("s.set", epochs, [1, 2, 2]), AROUND, "--localizer person --single-trial"
    )
    assert set(windows_of(rows)) == {(180, 220)}
    assert numbers(rows) == pytest.approx(mean_in(epochs, 180, 220).ravel())


def test_the_sme_in_a_table_of_windows_is_that_of_each_window_alone():
    path = write_set("s.set", smooth_noise(12, 2), [1, 2] * 6)
    write_windows("file,channel,start,end", "s,1,0,50", "s,2,100,200")
    request = "--measure peak-amplitude --draws 200"
    own = numbers(table("sme", path, request, "--windows windows.csv"), "sme").reshape(2, 2)
    for channel, window in enumerate(["0:50", "100:200"]):
        alone = table("sme", path, request, f"--window {window} --channels {channel + 1}")
        assert own[:, channel] == pytest.approx(numbers(alone, "sme"))


def test_the_sme_finds_a_persons_peak_again_in_each_draw():
    epochs = np.array([bump(100, 10), bump(200, 12)])
    # Of the four draws, the first peaks at 100 ms and the others at 200.
    draws = [epochs[[a, b]].mean(axis=0) for a in (0, 1) for b in (0, 1)]
    peaks = TIMES[np.argmax(draws, axis=1)]
    again = np.std([mean_in(one, ms - 20, ms + 20) for one, ms in zip(draws, peaks, strict=True)])
    fixed = np.std(mean_in(np.array(draws), 180, 220))
    path = write_set("s.set", epochs[:, None], [1, 1])
    for scope, expected in [("person", again), ("study", fixed)]:
        rows = table("sme", path, AROUND, f"--localizer {scope} --draws 40000")
        assert numbers(rows, "sme") == pytest.approx(expected, rel=0.02)


@needs_real_files
def test_the_flanker_study():
    request = "--measure mean --channels 11 --window 250:700 --localizer"
    rows = measure(FLANKER, request, "study")
    assert set(windows_of(rows)) == {(372, 472)}
    assert numbers(rows).reshape(20, 2).mean(axis=0) == pytest.approx([3.96941, 3.93260], abs=5e-6)
    rows = measure(FLANKER / "Flanker1.erp", request, "person")
    assert set(windows_of(rows)) == {(332, 432)}
    assert numbers(rows) == pytest.approx([3.91777, 3.03672], abs=5e-6)
