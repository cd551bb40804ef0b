"""The MATLAB functions, in Octave."""

from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

from octave import octave
from support import DATA, GRAND, ROOT, column, measure, needs_bindings, numbers, run

pytestmark = needs_bindings
FILES = [GRAND / f"s{i}.erp" for i in (1, 2, 3)]
LOAD = "".join(f"ALLERP({i}) = load('-mat', '{path}').ERP;" for i, path in enumerate(FILES, 1))


def variables(script):
    result = octave(LOAD + script + "; save -v7 out.mat")
    assert result.returncode == 0, result.stderr
    return loadmat("out.mat")


def test_erplabs_files_are_reproduced():
    Path("list.txt").write_text("".join(f"{path}\n" for path in FILES))
    peak = "'Neighborhood', 3, 'Peakreplace', "
    variants = {
        "plain": "",
        "binlabel": "'Binlabel', 'on',",
        "includelat": "'IncludeLat', 'yes',",
        "mlabel": "'Mlabel', 'P3 score',",
    }
    variants["all"] = "".join(variants.values())
    calls = []
    for layout, source in (("wide", "ALLERP"), ("long", "'list.txt'")):
        start = f"erpmeter_geterpvalues({source}, %s, [1 3], [2 4 5], 'Erpsets', [],"
        start += f"'FileFormat', '{layout}',"
        calls += [
            start % "[250 400]"
            + f"'Measure', '{name}', {peak}'absolute', {options}"
            + f"'Filename', '{name}_{layout}_{variant}.txt');"
            for name in ("meanbl", "peaklatbl")
            for variant, options in variants.items()
        ]
        calls.append(
            start % "[260 280]"
            + f"'Measure', 'peakampbl', {peak}'NaN', 'IncludeLat', 'yes', 'Resolution', 1,"
            + f"'Filename', 'peakampbl_{layout}_nan.txt');"
        )
    for window, options in (
        ("250 400", "'P3'"),
        ("80 140", "'N1', 'Append', 'on', 'Resolution', 5"),
    ):
        calls.append(
            f"erpmeter_geterpvalues(ALLERP, [{window}], 1, 2, 'Erpsets', 1:2, 'Measure', 'meanbl',"
            f"'Mlabel', {options}, 'Filename', 'append_long.txt');"
        )
    variables("".join(calls))
    theirs = list((DATA / "erplab/5-measure").iterdir())
    assert len(theirs) == len(calls) - 1
    for path in theirs:
        assert Path(path.name).read_bytes() == path.read_bytes(), path.name


def test_outputs_and_defaults_agree_with_the_command_line():
    found = variables(
        "[~, peaks, times] = erpmeter_geterpvalues(ALLERP, [100 300], [], [5 1],"
        " 'measure', 'peakampbl', 'Erpsets', 1:3, 'Baseline', '-100 0',"
        " 'Peakpolarity', 'negative', 'SendtoWorkspace', 'on');"
        "times = cell2mat(times);"
        "[~, first] = erpmeter_geterpvalues(ALLERP, 300, 2, 3);"
        "[plain, statuses] = erpmeter_measure(ALLERP(1).bindata, ALLERP(1).times, 'measure',"
        " 'peak-amplitude', 'window', [100 300], 'baseline', [-100 0], 'polarity', 'negative');"
    )
    options = "--window 100:300 --baseline=-100:0 --polarity negative --measure"
    for name, ours in (("amplitude", found["peaks"]), ("latency", found["times"])):
        rows = measure(FILES, options, f"peak-{name} --channels 5,1")
        np.testing.assert_array_equal(ours.transpose(2, 0, 1).ravel(), numbers(rows))
    np.testing.assert_array_equal(found["ERP_MEASURES"], found["peaks"])
    rows = measure(FILES[0], options, "peak-amplitude")
    np.testing.assert_array_equal(found["plain"].T.ravel(), numbers(rows))
    assert [status.item() for status in found["statuses"].T.flat] == column(rows, "status")
    alone = measure(FILES[0], "--measure amplitude --window 300 --bins 2 --channels 3")
    assert found["first"].tolist() == [numbers(alone).tolist()]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            "erpmeter_geterpvalues(ALLERP, [1 99], 1, 1, 'Measure', 'fareatlat', 'Afraction', 50)",
            "0.5",
        ),
        (
            "erpmeter_geterpvalues(ALLERP, [1 99], 1, 1, 'Measure', 'fpeaklat',"
            "'Fracreplace', 'absolute')",
            "Fracreplace",
        ),
        (
            "erpmeter_geterpvalues(ALLERP, 100, 1, 1, 'Measure', 'areazt', 'Component', 1)",
            "component",
        ),
        ("erpmeter_geterpvalues(ALLERP, 100, 9, 1)", "s1: there is no bin 9"),
        ("erpmeter_geterpvalues(ALLERP, 100, 1, 1, 'Mesure', 'meanbl')", "mesure"),
        (
            "erpmeter_measure(int16(1:5), 1:5, 'measure', 'mean', 'window', [1 2])",
            "double or single",
        ),
        (
            "erpmeter_measure(ones(5, 2), 1:5, 'measure', 'mean', 'window', [1 2])",
            "second dimension",
        ),
    ],
)
def test_refusals(call, message):
    result = octave(LOAD + call)
    assert result.returncode == 1
    assert message in result.stderr


def test_the_example():
    run("simulate --files 4 -o study")
    words = octave(f"source('{ROOT}/examples/p3_in_octave.m')").stdout.split()
    rows = measure("study --measure mean --window 300:600 --channels Pz --bins 2")
    assert float(words[4]) == pytest.approx(numbers(rows).mean(), abs=0.005)


def test_erplabs_other_spellings_and_shapes():
    call = "erpmeter_geterpvalues(ALLERP, [100 300], 1:2, 3:5, 'Measure', 'peakampbl', %s);"
    found = variables(
        "[~, whole] = "
        + call % "'Baseline', 'whole', 'Erpsets', 0, 'PeakOnset', 0"
        + "[~, none, flat] = "
        + call % "'Baseline', 'no', 'Erpsets', 1:3, 'PeakOnset', [], 'Filename', 'o1'"
        + "[~, ~, nested] = "
        + call % "'Baseline', 'no', 'Erpsets', 1:3, 'AsErplab', 'on', 'Filename', 'o2'"
        + "flat = cell2mat(flat); third = cell2mat(nested{3}); clear nested"
    )
    request = "--measure peak-amplitude --window 100:300 --bins 1:2 --channels 3:5 --baseline"
    assert found["whole"].ravel() == pytest.approx(numbers(measure(FILES[0], request, "all")))
    assert found["none"][:, :, 2].ravel() == pytest.approx(
        numbers(measure(FILES[2], request, "none"))
    )
    assert np.array_equal(found["third"], found["flat"][:, :, 2])
    assert Path("o1").read_bytes() == Path("o2.txt").read_bytes()
