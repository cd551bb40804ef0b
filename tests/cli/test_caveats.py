"""The warnings, options and columns that keep a test from misleading."""

from pathlib import Path

import numpy as np
import pytest

from support import (
    MEAN,
    flankers,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    smooth_noise,
    table,
    write_groups,
    write_people,
    write_set,
)

RMS = "--measure rms --window 50:250"


@pytest.mark.parametrize(
    ("measure", "warns"),
    [
        ("fractional-area-latency", True),
        ("fractional-area-latency --convention merp", True),
        ("fractional-area-latency --convention continuous", False),
        ("peak-latency --convention continuous", True),
        ("peak-amplitude", False),
    ],
)
@pytest.mark.parametrize("test", ["", "--contrast 2-1"])
def test_jackknifing_a_snapped_latency(measure, warns, test):
    files = write_people(smooth_noise(4, 2, 1))
    message = run("jackknife", files, "--window 50:250 --measure", measure, test).stderr
    assert all(word in message for word in ("1%", "62%", "--convention continuous")) == warns


def test_unequal_groups_and_trial_counts():
    files = write_people(smooth_noise(10, 2, 1), trials=[40, 160])
    assert not run("permute", files, MEAN, write_groups(files, "aaaabbbbbb")).stderr
    message = run("permute", files, MEAN, write_groups(files, "aaabbbbbbb")).stderr
    assert "3 and 7 people" in message
    assert "jackknife --groups" in message
    assert "Welch" in run("jackknife", files, MEAN, "--groups groups.csv --anova").stderr
    assert not run("permute", files, MEAN, "--contrast 2-1").stderr
    message = run("permute", files, RMS, "--contrast 2-1").stderr
    assert "40 and 160 trials" in message
    assert "mean" in message
    files = write_people(smooth_noise(10, 2, 1), trials=[40, 60])
    assert not run("permute", files, RMS, "--contrast 2-1").stderr


def test_too_few_draws_for_the_channels():
    files = write_people(smooth_noise(12, 1, 5))
    assert "p_min_p can hardly" in run("permute", files, MEAN, "--draws 99").stderr
    assert not run("permute", files, MEAN, "--draws 100").stderr


def test_a_difference_bin_beside_its_parents():
    request = [write_people(smooth_noise(5, 3, 2)), MEAN, "--equation b4=b2-b1 --anova"]
    assert "bin 4 is a weighted sum" in run("jackknife", *request).stderr
    assert not run("jackknife", *request, "--bins 1:3").stderr


def test_shuffling_people_or_trials():
    sets = [write_set(f"s{i}.set", x, [1, 2] * 5) for i, x in enumerate(smooth_noise(4, 10, 1))]
    run("convert", sets, "-o averages/")
    request = f"{RMS} --contrast 2-1 --draws 99"
    unsaid, trials = (run("permute", sets, request, how) for how in ("", "--shuffle trials"))
    assert "about these people" in unsaid.stderr
    assert (trials.stdout, trials.stderr) == (unsaid.stdout, "")
    assert not run("permute", sets[0], request).stderr
    people = run("permute", sets, request, "--shuffle people")
    assert (people.stdout, people.stderr) == (run("permute averages/", request).stdout, "")
    refusal("permute averages/", request, "--shuffle trials", code=2, naming=["epoched"])


def test_an_sme_with_many_unscored_draws():
    epochs = np.ones((10, 2, 40)) * np.array([[3, 3], [3, -1]]).repeat([3, 7], 0)[:, :, None]
    request = "--measure fareaplat --window 100:200 --baseline none --draws 400"
    rows = table("sme", write_set("s.set", epochs, [1] * 10), request)
    assert [row["status"] for row in rows] == ["ok", "unscored-draws"]
    assert float(rows[1]["unscored"]) > 20


def least_p(statistics, observed, is_exact):
    """By the definition. The statistics are draws x channels."""
    sizes = np.abs(statistics if is_exact else np.vstack([statistics, observed]))
    scored = np.sum(~np.isnan(sizes), axis=0)

    def p_of(size):
        return np.where(np.isnan(size), 1, np.sum(sizes >= size - 1e-9, axis=0) / scored)

    least, own = np.array([p_of(size).min() for size in sizes]), p_of(np.abs(observed))
    corrected = np.maximum(own, np.mean(least[:, None] <= own, axis=0))
    return np.where(np.isnan(observed), np.nan, corrected)


@pytest.mark.parametrize("draws", [512, 400])
@pytest.mark.parametrize("measure", ["mean", "peak-latency", "fareaplat"])
def test_the_least_p_by_its_definition(measure, draws):
    files = write_people(smooth_noise(9, 2, 5) * [[1], [9], [1], [0.1], [1]])
    request = f"--measure {measure} --window 50:250 --contrast 2-1 --draws {draws} --null null.csv"
    rows = table("permute", files, request)
    null = numbers(parse(Path("null.csv").read_text())).reshape(draws, 5)
    assert np.isnan(null).any() == (measure == "fareaplat")
    expected = least_p(null, numbers(rows, "estimate"), draws == 512)
    assert numbers(rows, "p_min_p") == pytest.approx(expected, nan_ok=True)


def test_the_least_p_of_more_draws_than_memory_or_ranking_takes():
    data = smooth_noise(21, 1, 2)
    data[:, 0, 0, 15:] += 1
    request = [write_people(data), MEAN, "--draws"]
    on_disk = table("permute", *request, "600000 --memory 32M")
    assert on_disk == table("permute", *request, "600000")
    exact = table("permute", *request, "3000000")
    assert exact[0]["exact"] == "yes"
    # Of two independent channels, it is Šidák's.
    for rows in (on_disk, exact):
        assert numbers(rows, "p_min_p") == pytest.approx(
            1 - (1 - numbers(rows, "p")) ** 2, abs=0.02
        )


@needs_real_files
def test_a_quiet_flanker_channel_is_not_drowned_by_noisy_ones():
    request = "--measure fareaplat --window 250:700 --convention continuous --channels 1:15"
    result = run("permute", flankers(), request, "--contrast 2-1 --draws 100000 -o tests.csv")
    row = parse(Path("tests.csv").read_text())[12]
    assert float(row["p"]) == pytest.approx(0.001, abs=0.0005)
    assert float(row["p_corrected"]) == pytest.approx(0.93, abs=0.01)
    assert float(row["p_min_p"]) == pytest.approx(0.014, abs=0.002)
    assert f"corrected p = {float(row['p_min_p']):.3f}".replace("0.", ".") in result.stderr


@pytest.mark.parametrize("command", ["jackknife --contrast 2-1", "jackknife --anova", "permute"])
def test_appending_to_a_table_of_the_first_release(command):
    request = [command, write_people(smooth_noise(4, 2, 1)), MEAN, "--bins 1,2"]
    rows = [list(row.items()) for row in table(*request)]
    older = [name for name, _ in rows[0]].index("unscored") + 1
    Path("old.csv").write_text(",".join(name for name, _ in rows[0][:older]) + "\n")
    run(*request, "-o old.csv --append")
    assert parse(Path("old.csv").read_text()) == [dict(row[:older]) for row in rows]
