"""Python has every command and option of the program, and its own words for them."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import (
    DATA,
    GRAND,
    MEAN,
    levels,
    needs_bindings,
    run,
    waveforms_of,
    write_erp,
    write_study,
)

pytestmark = needs_bindings
P3 = {"measure": "mean", "window": (100, 200)}


def test_each_command_is_a_function_that_lists_its_options(erpmeter):
    listing = run("--help").stdout.split("Commands:")[1]
    names = re.findall(r"^  (plot \w+|[a-z-]+) ", listing, re.MULTILINE)
    assert len(names) >= 19  # the last is the example's
    for name in set(names[:-1]) - {"gui"}:  # which is a front end itself
        options = re.findall(r"^  (?:-\w,)?--([\w-]+)", run(name, "--help").stdout, re.MULTILINE)
        function, _, kind = name.replace("-", "_").partition(" ")
        heading = f"Options of {kind}:" if kind else "Options:"
        listed = getattr(erpmeter, function).__doc__.split(heading)[1].split("Options of")[0]
        keywords = re.findall(r"^ +(\w+):", listed, re.MULTILINE)
        assert sorted(keywords) == sorted(one.replace("-", "_") for one in options[1:])


@pytest.mark.parametrize(
    ("words", "data", "options"),
    [
        (
            f"measure {MEAN} --format wide --bin-labels",
            "erp",
            P3 | {"format": "wide", "bin_labels": 1},
        ),
        (f"measure {MEAN} --single-trial", "a.set", P3 | {"single_trial": True}),
        (f"jackknife {MEAN} --precision 2", "erp", P3 | {"precision": 2}),
        (f"permute {MEAN} --contrast 2-1 --draws 9", "erp", P3 | {"contrast": (2, 1), "draws": 9}),
        (f"sme {MEAN} --draws 9", "a.set", P3 | {"draws": 9.0}),
        (
            "average --quality-windows 0:100,50:200",
            "a.set",
            {"quality_windows": [(0, 100), (50, 200)]},
        ),
        ("grand-average --sem", "erp", {"sem": True, "weighted": "false"}),
        (
            "transform --lowpass 20 --equation b4=b1",
            "erp/s1.erp",
            {"lowpass": 20, "equation": ["b4=b1"]},
        ),
        ("convert", "a.set", {}),
        ("pack --float32", "erp", {"float32": True}),
    ],
)
def test_it_writes_the_programs_bytes_and_repeats_them(erpmeter, words, data, options):
    Path("erp").mkdir()
    for i in (1, 2, 3):
        shutil.copy(GRAND / f"s{i}.erp", "erp")
    shutil.copy(DATA / "erplab/1-average/setA.set", "a.set")
    name = words.split()[0]
    output = Path("out.txt" if "measure" in options else "out.h5" if name == "pack" else "out.erp")
    run(words, data, "-o", output)
    expected = output.read_bytes()
    function = getattr(erpmeter, name.replace("-", "_"))
    for call in (
        lambda: function(data, output=output, save_run="r.toml", quiet=True, **options),
        lambda: erpmeter.run("r.toml"),
    ):
        output.unlink()
        result = call()
        assert output.read_bytes() == expected
        assert result.values.size > 0 if "measure" in options else output in result.outputs


def test_the_commands_that_describe(erpmeter):
    report = erpmeter.simulate("study", files=2, channels=3)
    assert set(report.outputs) == set(Path("study").iterdir())
    assert [len(file["channels"]) for file in erpmeter.info("study")] == [3, 3]
    assert "scalar" in erpmeter.info()["backends"]
    assert "simulate --bins 2 --channels 3" in erpmeter.history("study/S1.erp")[0]
    (timing,) = erpmeter.bench("permute", backend="scalar", threads=1, scale=0.001)
    assert (timing["workload"], timing["backend"]) == ("permute", "scalar")


def test_results_name_their_axes(erpmeter):
    study = write_study([[1, 4], [2, 7], [3, 7]])
    assert erpmeter.measure(study, **P3).axes == ("measure", "file", "bin", "channel")
    people = levels(*[[1], [2], [6]])[:, 0]
    test = erpmeter.jackknife(people, times=np.arange(40) * 10 - 100, covariate=[1, 2, 6], **P3)
    assert (test.axes, list(test.values)) == (("measure",), pytest.approx([1]))
    paired = erpmeter.jackknife(study, contrast=(2, 1), **P3)
    assert paired.sentences == (
        "B2 - B1 at E1: 4.00 µV, 95% CI [1.52, 6.48], SE 0.58, t(2) = 6.93, p = .020, dz = 4.00",
    )


def test_files_that_differ_give_flat_results_beside_their_table(erpmeter):
    files = [write_erp("a.erp", levels([1, 2])), write_erp("b.erp", levels([3]))]
    measures = [P3, P3 | {"measure": "peak-latency"}]
    results = erpmeter.measure(files, measures, output="all.csv")
    assert (results.axes, list(results.values[:3])) == (("finding",), [1, 2, 3])
    assert list(results["erpset"]) == ["a", "a", "b"] * 2


def test_view_writes_no_other_output_again(erpmeter):
    results = erpmeter.measure(write_study([1]), output="a.csv", append=True, **P3)
    before = Path("a.csv").read_text()
    page = results.view().html
    assert "<html" in page
    assert '"s1.erp"' in page
    assert Path("a.csv").read_text() == before


def test_messages_name_keywords_and_point_at_the_caller(erpmeter):
    files = [write_erp("a.erp", levels([1]), bins=["x"]), write_erp("b.erp", levels([3]))]
    with pytest.raises(erpmeter.DataError, match=r"pass ignore_labels=True$"):
        erpmeter.grand_average(files, "g.erp")
    with pytest.raises(erpmeter.UsageError, match='did you mean "keep_going"'):
        erpmeter.measure(files, keep_goign=True, **P3)
    with pytest.raises(erpmeter.UsageError, match="filter_channels= is empty"):
        erpmeter.transform(files, "t/", lowpass=20, filter_channels=[])
    with pytest.warns(erpmeter.DataWarning, match="skipped c.erp") as caught:
        assert list(erpmeter.measure(["c.erp", "a.erp"], keep_going=True, **P3).values.flat) == [1]
    assert caught[0].filename == __file__


def test_a_run_file_cannot_hold_what_is_in_memory(erpmeter):
    study = write_study([1, 2, 3, 4])
    with pytest.raises(erpmeter.UsageError, match="groups= must be a table's path"):
        erpmeter.permute(study, groups=[1, 1, 2, 2], save_run="r.toml", **P3)
    with pytest.raises(erpmeter.UsageError, match=r"in memory.*leave out save_run="):
        erpmeter.measure(erpmeter.read(study[0]), save_run="r.toml", **P3)
    assert not Path("r.toml").exists()


def test_what_was_read_keeps_its_name_and_its_file(erpmeter):
    people = [erpmeter.read(path) for path in reversed(write_study([1, 2]))]
    erpmeter.convert(people, "saved/")
    assert [waveforms_of(f"saved/s{i}.erp")[0, 0, -1] for i in (1, 2)] == [1, 2]
    with pytest.raises(erpmeter.UsageError, match=r"would replace an input.*overwrite=True"):
        erpmeter.transform(people[0], "s2.erp", lowpass=20)


def test_an_array_of_epochs_is_averaged(erpmeter):
    epochs, times = levels([1], [10], [3]), np.arange(40) * 10 - 100
    erpmeter.average(epochs, "a.erp", times=times, conditions=["a", "b", "a"], quiet=True)
    assert list(waveforms_of("a.erp")[:, 0, -1]) == [2, 10]
