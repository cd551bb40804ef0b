"""Bin and channel equations, against ERPLAB's and NumPy's."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from support import (
    DATA,
    GRAND,
    IS_FOR_WINDOWS,
    MEAN,
    SHARED,
    assert_same,
    column,
    levels,
    load_erp,
    measure,
    needs_real_files,
    refusal,
    run,
    smooth_noise,
    table,
    waveforms_of,
    write_erp,
)

CASES = DATA / "erplab/4-operations"
S1 = GRAND / "s1.erp"
CORE = SHARED / "data/equations"


def equations(*lines):
    return [word for line in lines for word in ("--equation", line)]


def transformed(*lines, source=S1):
    run("transform", source, equations(*lines), "-o t.erp")
    return waveforms_of("t.erp")


def labels():
    return [channel.labels for channel in load_erp("t.erp").chanlocs]


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.txt")))
def test_every_field_matches_erplabs(name):
    option = "--bin-equations" if name.startswith("bin") else "--channel-equations"
    run("transform", S1, option, CASES / f"{name}.txt", f"-o {name}.erp")
    ours = load_erp(f"{name}.erp")
    defects = ["ntrials", "binerror", "dataquality"] if name == "bin_contraipsi" else []
    # These replace waveforms, and ERPLAB keeps the data quality of the old ones.
    stale = ["dataquality"] if name in ("bin_append", "chan_append", "chan_new") else []
    assert_same(ours, load_erp(CASES / f"{name}.erp"), name, unlike=defects + stale)
    if stale:
        assert [np.size(quality.data) for quality in ours.dataquality] == [0, 0, 0]
    if defects:
        assert ours.ntrials.accepted.tolist() == [11, 11]
        assert ours.binerror.shape == ours.bindata.shape


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4),
        ("2^3^2", 64),
        ("2^-1*4", 2),
        ("8/2/2-1-1", 0),
        ("--1.5e1 .* .2", 3),
        ("cos(pi)", -1),
    ],
)
def test_matlabs_precedence(text, value):
    assert transformed(f"ch6 = {text}")[:, 5] == pytest.approx(value)


def test_functions_and_commands():
    waves = waveforms_of(S1)
    result = transformed(
        "b4=medianbin(1:3)",
        "b5=STDBIN(b1,b3,1)",
        "swapbindata(b1,b2)",
        "swapbinlabel(4,5)",
        "changebinlabel(b3, (A/B)*C)",
    )
    expected = [waves[1], waves[0], waves[2], np.median(waves, 0), waves[[0, 2]].std(0, ddof=1)]
    assert result == pytest.approx(np.array(expected))
    erp = load_erp("t.erp")
    assert list(erp.bindescr) == [
        "Left target ",
        "Right target",
        "(A/B)*C",
        "STDBIN(B1,B3,1)",
        "MEDIANBIN(1:3)",
    ]
    assert erp.ntrials.accepted.tolist() == [6, 5, 3, 14, 8]

    result = transformed("chreref(avgchan(ch4:ch5), 1)", "delerpchan(2 4)")
    reference = waves[:, 3:].mean(axis=1, keepdims=True) * [[0], [1], [1]]
    assert result == pytest.approx(waves[:, [0, 2, 4]] - reference)
    assert labels() == ["C3", "C4", "P4"]


def test_what_erplab_gets_wrong_is_computed_as_written():
    waves = waveforms_of(S1)
    result = transformed(
        "newchan1 = avgchan(1,2) - avgchan(3:5) LabelA/B", "newchan2 = mgfperp(1:3) * 2"
    )
    assert result[:, 0] == pytest.approx(waves[:, :2].mean(1) - waves[:, 2:].mean(1))
    assert result[:, 1] == pytest.approx(2 * waves[:, :3].std(1, ddof=1))
    assert labels() == ["A/B", "no_label"]


def test_a_bin_made_from_an_empty_one_is_empty():
    path = write_erp("s.erp", levels([4], [0]), trials=[10, 0])
    lines = equations("ch1 = ch1 + 1", "b3 = b1 - b2", "b4 = wavgbin(1,2)", "b5 = avgbin(1,2)")
    rows = measure(path, MEAN, lines, "--baseline none")
    assert column(rows, "value") == ["5", "NaN", "NaN", "5", "NaN"]
    assert "bin 3 is empty" in run("measure", path, MEAN, lines).stderr


def test_hidden_trouble_gets_a_warning():
    first = write_erp("a.erp", levels([1, 2], [3, -4]), channels=["Fz", "Cz"], trials=[100, 2])
    second = write_erp("b.erp", levels([1, 2], [3, 4]), channels=["Cz", "Fz"])
    lines = equations("b3 = b2 - b1", "nch1 = sqrt(ch2) label X")
    warnings = run("measure", first, second, MEAN, lines, "--min-trials 5").stderr
    assert "a.erp: bin 3 passes min-trials 5" in warnings
    assert re.search("a.erp: .*sqrt.*not finite", warnings)
    assert re.search('b.erp: .*channel 2 is "Fz"', warnings)


@pytest.mark.parametrize(
    ("text", "code", "naming"),
    [
        ("# note\n\n  b4 = b1 +* b2", 2, ["line 3, column 12", "expected a bin", '"*"']),
        ("b4 = (b1 - b2 label x", 2, ["column 15", '")"']),
        ("b4 = b1 b2", 2, ["column 9", "an operator"]),
        ("b4 = b1 \N{EN DASH} b2", 2, ["column 9", "\N{EN DASH}"]),
        ("b4 = 3", 2, ["column 6", "a bin"]),
        ("b4 = nb1", 2, ["column 6", "existing bin"]),
        ("b4 = avgbin(1,2) * 2", 2, ["whole right side"]),
        ("b4 = avgbin(1,1)", 2, ["two different"]),
        ("b4 = wavbin(1,2)", 2, ["wavbin", "wavgbin"]),
        ("LH = [1 2]\nnb1 = b1@lh", 2, ["line 2, column 10", "group"]),
        ("b4 = b1\nnb1 = b2", 2, ["line 2", "one style"]),
        ("ch6 = ch1", 2, ["line 1", "--channel-equations"]),
        ("prepareContraIpsi\nb4 = b1", 2, ["line 1", "new bins"]),
        ("b4 = " + "(" * 65 + "b1" + ")" * 65, 2, ["64"]),
        ("b0 = b1", 2, ["column 2", "from 1"]),
        ("\n", 2, ["no equation"]),
        ("b4 = b1 - b7", 1, ["s1.erp", "line 1, column 11", "no bin 7"]),
        ("b5 = b1", 1, ["column 1", "1 to 4"]),
        ("L = 1:2\nb4 = b1@L", 1, ["line 2", "nb1"]),
        ("L = 1:2\nR = [3 4 5,]\nnb1 = b1@L - b1@R", 1, ["line 3, column 14", "3 channels"]),
        ("L = [9]\nnb1 = b1@L", 1, ["channel 9"]),
    ],
)
def test_errors_give_their_place(text, code, naming):
    Path("e.txt").write_text(text)
    refusal("transform", S1, "--bin-equations e.txt -o t.erp", code=code, naming=["e.txt", *naming])


@pytest.mark.parametrize(
    "command", ["measure", "jackknife --contrast 3-1", "permute --contrast Diff-2"]
)
def test_one_command_gives_what_two_would(command):
    Path("ci.txt").write_text("L=[1 4]\nR=[3 5]\nnb1=(b1@R+b2@L)/2\nnb2=(b1@L+b2@R)/2\n")
    steps = ["--bin-equations ci.txt --lowpass 20", equations("b3=b1-b2 label Diff")]
    request = "--measure peak-amplitude --window 100:300 --channels P3/P4"
    run("transform --list", GRAND / "list.txt", *steps, "-o out/")
    direct = table(command, "--list", GRAND / "list.txt", request, *steps, "--save-plan p.toml")
    Path("ci.txt").unlink()
    for rows in (
        table(command, "out", request),
        table(command, "--list", GRAND / "list.txt", "--plan p.toml"),
    ):
        assert [{**row, "file": ""} for row in rows] == [{**row, "file": ""} for row in direct]


def test_each_measure_of_a_plan_may_have_its_own_filter():
    Path("plans").mkdir()
    Path("plans/diff.txt").write_text("b4 = b2 - b1")
    shared = 'bin_equations="diff.txt"\nbins=4\norder=4\nwindow="100:200"\n'
    mean = '[[measure]]\nmeasure="mean"\n'
    Path("plans/p.toml").write_text(shared + mean + mean + "lowpass=10\nremove_dc=true\n")
    alone = [S1, MEAN, "--bin-equations plans/diff.txt --bins 4"]
    expected = measure(*alone) + measure(*alone, "--lowpass 10 --order 4 --remove-dc")
    assert column(measure(S1, "--plan plans/p.toml"), "value") == column(expected, "value")
    text = run("measure", S1, "--plan plans/p.toml -o s.csv --methods").stdout
    assert "1 bin equation (b4 = b2 - b1)" in text
    assert "half-amplitude cutoff 10 Hz, 24 dB/octave" in text
    refusal("measure", *alone, "-o plans/diff.txt", code=2, naming=["replace"])


def test_inputs_are_replaced_only_on_request_and_all_or_none():
    Path("study").mkdir()
    shutil.copy(S1, "study/a.erp")
    write_erp("study/b.erp", levels([1]))
    step = equations("b1 = b1 + b2")
    refusal("transform study/a.erp", step, "-o study/a.erp", code=2, naming=["--overwrite"])
    refusal("transform study", step, "-o one.erp", code=2, naming=["folder"])
    refusal("transform study", step, "-o study --overwrite -q", naming=["b.erp", "no bin 2"])
    assert Path("study/a.erp").read_bytes() == S1.read_bytes()
    run("transform study/a.erp", step, "-o study/a.erp --overwrite")
    assert waveforms_of("study/a.erp")[0] == pytest.approx(waveforms_of(S1)[:2].sum(axis=0))
    quote = '"' if IS_FOR_WINDOWS else "'"
    assert f"--equation {quote}b1 = b1 + b2{quote}" in load_erp("study/a.erp").history[-1]


def evaluated(text, waves):
    """By Python, for lines that use only arithmetic and the average of 33 channels."""
    made = {}
    names = {f"b{i}": wave for i, wave in enumerate(waves, 1)}
    names |= {f"ch{i}": wave for i, wave in enumerate(waves.swapaxes(0, 1), 1)}
    names["average"] = waves[:, :33].mean(axis=1)
    for name, formula in re.findall(r"(?im)^(\w+) = (.*?) label", text):
        made[name] = eval(formula.replace("avgchan(1:33)", "average"), names | made)
    if "nch1" in made:
        return np.stack(list(made.values()), axis=1)
    return np.array([*waves, *made.values()])


@needs_real_files
def test_erp_cores_files():
    bins = {"ERN": 6, "LRP": 6, "MMN": 2, "N170": 4, "N2pc": 6, "N400": 2, "P3": 2}
    for path in CORE.glob("*.txt"):
        count = bins.get(path.name.split("_")[0])
        waves = smooth_noise(count or 2, 35)
        option = "--bin-equations" if count else "--channel-equations"
        run("transform", write_erp("s.erp", waves), option, path, "-o t.erp")
        if path.name[:3] not in ("LRP", "N2p"):
            assert waveforms_of("t.erp") == pytest.approx(evaluated(path.read_text(), waves))
            continue
        left, right = np.arange(11), np.array([15, 17, 18, 19, *range(22, 29)]) - 1
        pairs = [(0, 1), (2, 4), (3, 5)] if "LRP" in path.name else [(0, 1), (2, 3), (4, 5)]
        contra = np.array([(waves[a, right] + waves[b, left]) / 2 for a, b in pairs])
        ipsi = np.array([(waves[a, left] + waves[b, right]) / 2 for a, b in pairs])
        sides = np.stack([contra, ipsi], axis=1).reshape(6, 11, -1)
        assert waveforms_of("t.erp") == pytest.approx(np.concatenate([contra - ipsi, sides]))


def test_a_decimal_comma_is_named():
    equation = ["--equation", "b4 = 0,5 * b2"]
    refusal("measure", GRAND / "s1.erp", MEAN, equation, code=2, naming=["column 7", "comma"])


def asme_after(*lines):
    """Channels x windows x bins, and the warnings."""
    warnings = run("transform", S1, equations(*lines), "-o out.erp --overwrite").stderr
    return load_erp("out.erp").dataquality[2].data, warnings


def test_data_quality_moves_with_the_data():
    before = load_erp(S1).dataquality[2].data
    for line, expected in [
        ("swapbindata(b1,b2)", before[:, :, [1, 0, 2]]),
        ("delerpchan(2)", np.delete(before, 1, axis=0)),
        ("b4 = b2 - b1", before),
    ]:
        after, warnings = asme_after(line)
        assert (np.array_equal(after, expected), warnings) == (True, "")


@pytest.mark.parametrize(
    "lines", [["b1 = b1*10"], ["ch2 = ch1"], ["chreref(ch1)"], ["b4 = b1", "swapbindata(1,4)"]]
)
def test_data_quality_that_is_no_longer_true_is_emptied(lines):
    after, warnings = asme_after(*lines)
    assert np.size(after) == 0
    assert "data quality" in warnings
