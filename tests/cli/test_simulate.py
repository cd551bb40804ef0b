"""Simulated studies, and the files that erpmeter writes."""

import json
from pathlib import Path

import pytest
from scipy.io import loadmat

from support import GRAND, load_erp, measure, numbers, parse, refusal, run


def test_the_true_latencies_are_recovered():
    run("simulate --files 5 --bins 3 --noise 0 -o study")
    truth = parse(Path("study/truth.csv").read_text())
    options = "--window 250:750 --channels Pz --interp 100 --convention continuous"
    for name, true in [("peak-latency", "p3_latency_ms"), ("peak-amplitude", "p3_amplitude_uv")]:
        measured = numbers(measure("study --measure", name, options))
        assert measured == pytest.approx(numbers(truth, true), abs=0.03)


def test_a_written_file_has_erplabs_fields_and_shapes():
    run("simulate --files 1 --bins 3 --channels 70 --samples 100 --events 50 -o .")
    erp, erplabs = load_erp("S1.erp"), load_erp(GRAND / "s1.erp")
    assert erp._fieldnames == erplabs._fieldnames
    assert erp.bindata.shape == (erp.nchan, erp.pnts, erp.nbin) == (70, 100, 3)
    assert (len(erp.chanlocs), len(erp.times), len(erp.bindescr)) == (70, 100, 3)
    assert (erp.version, erp.dataquality.type, erp.ntrials.arflags.shape) == (
        "13.00",
        "empty",
        (3, 8),
    )
    assert 0 in erp.times
    assert (erp.xmin, erp.xmax) == (erp.times[0] / 1000, erp.times[-1] / 1000)
    assert len(erp.EVENTLIST.eventinfo) == sum(erp.ntrials.accepted + erp.ntrials.rejected) == 50
    assert loadmat("S1.erp")["ERP"]["history"][0, 0].dtype.kind == "U"

    (info,) = json.loads(run("info S1.erp --json").stdout)
    assert [item["accepted"] for item in info["bins"]] == list(erp.ntrials.accepted)
    assert "-199.219 to 187.5 ms, 100 samples at 256 Hz" in run("info S1.erp").stdout


def test_a_seed_fixes_the_bytes():
    run("simulate --files 2 --threads 1 -o a")
    run("simulate --files 3 --threads 3 -o b")
    run("simulate --files 2 --seed 2 -o c")
    a, b, c = (Path(folder, "S2.erp").read_bytes() for folder in "abc")
    assert a == b != c


def test_existing_files_are_kept():
    Path("S2.erp").write_text("real data")
    refusal("simulate --files 2 -o .", naming=["S2.erp", "--overwrite"])
    assert [path.read_text() for path in Path().iterdir()] == ["real data"]
    run("simulate --files 2 -o . --overwrite")
    assert load_erp("S2.erp").erpname == "S2"
