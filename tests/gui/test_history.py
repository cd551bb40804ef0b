"""A run's command line, Python and run file each write what the run wrote."""

import subprocess
import sys

import numpy as np
import pytest

from gui_server import in_shell, settings_of
from support import BUILD, needs_bindings, run, take_contents, write_set

PEAK = {"measure": "peak-latency", "window": "300:600", "neighborhood": 3, "channels": "Pz,Cz"}
ODD = 'it\'s "$(touch x)" `é`\\'
RUNS = {
    "measure": {
        "list": "list.txt",
        **PEAK,
        "baseline": "-100:0",
        "label": ODD,
        "bin_equations": "b3 = b2 - b1 label Rare's\n",
        "cluster": ["A=Pz,Cz", "B=Fz,Oz"],
        "bin_labels": "true",
        "format": "wide",
        "output": f"out/{ODD[:-1]}.txt",
    },
    "jackknife": {"files": "study", **PEAK, "contrast": "-b1+b2", "output": "out/a.csv"},
    "permute": {"files": "study", **PEAK, "contrast": "2-1", "draws": "020", "output": "out/a.csv"},
    "pointwise": {"files": "study", "window": "0:90", "contrast": "2-1", "output": "out/a.csv"},
    "multiverse": {
        "files": "study",
        **PEAK,
        "channels": "Pz",
        "contrast": "2-1",
        "choice": ["lowpass=20", "lowpass=30"],
        "output": "out/a.csv",
    },
    "sme": {"files": "epochs", "measure": "mean", "window": "0:90", "output": "out/a.csv"},
    "reliability": {
        "files": "epochs",
        "measure": "mean",
        "window": "0:90",
        "trials": "10,20",
        "output": "out/a.csv",
    },
    "plot waveforms": {"files": "study", "window": "300:600", "title": "-x", "output": "out/a.svg"},
    "plot map": {"files": "study", "times": "100,400", "range": "-5:5", "output": "out/a.svg"},
    "plot filter": {"rate": 250, "lowpass": "30.0", "size": "120x60", "output": "out/a.svg"},
    "average": {"files": "epochs/S1.set", "quality_windows": "0:100", "output": "out/a.erp"},
    "grand-average": {"files": ["study/S1.erp", "study/S2.erp"], "output": "out/a.erp"},
    "transform": {"files": "study", "equation": "b3 = b2 - b1", "output": "out/"},
    "convert": {"files": "study/S1.erp", "output": "out/a.txt"},
    "pack": {"files": "study", "float32": "true", "output": "out/a.h5"},
    "simulate": {"files": 2, "channels": 2, "output": "out"},
}


@needs_bindings
@pytest.mark.parametrize("command", RUNS)
def test_each_form_of_a_run_writes_the_same(server, home, study, command):
    (home / "list.txt").write_text("study/S2.erp\nstudy/S1.erp\n")
    (home / "epochs").mkdir()
    for person in range(1, 4):
        epochs = np.random.default_rng(person).normal(size=(8, 2, 40))
        write_set(home / f"epochs/S{person}.set", epochs, [1, 2] * 4)
    status = server.run(command, **RUNS[command])
    assert "result" in status, status
    entry = status["result"]
    first = take_contents(home / "out")
    assert sorted(f"out/{name}" for name in first) == sorted(entry["outputs"])

    in_shell("\n".join(entry["shell"]), home.parent)
    assert take_contents(home / "out") == first
    script = "\n".join(["import os, erpmeter", *entry["python"]])
    subprocess.run([sys.executable, "-c", script], cwd=BUILD / "python", check=True)
    assert take_contents(home / "out") == first
    (home.parent / "run.toml").write_text(entry["runFile"])
    run("run run.toml")
    assert take_contents(home / "out") == first


def test_a_run_that_can_have_no_page_runs_without(server, home):
    run("simulate --raw --files 1 --channels 2 --events 10 -o", home)
    (home / "save.toml").write_text('[[step]]\ndo = "save"\nfile = "{name}.set"')
    entry = server.run("process", files=".", pipeline="save.toml", output="out")["result"]
    assert entry["outputs"] == ["out/S1.set", "out/S1.fdt"]
    assert not server.ask("result", number=1)["hasPage"]


def test_the_page_names_the_command_that_the_history_has(server, study):
    entry = server.run("measure", files="study", measure="mean", window="0:90")["result"]
    assert entry["shell"][1] == "erpmeter measure study --measure mean --window 0:90"
    assert entry["shell"][1] in server.ask("page", number=1)
    assert "view" not in entry["runFile"]


def test_a_long_run_shows_progress_and_can_be_cancelled(server, home):
    run("simulate --files 40 --channels 6 -o", home / "study")
    settings = settings_of(files="study", **PEAK, contrast="2-1", draws=10**9, output="a.csv")
    status = server.ask("run", command="permute", settings=settings)
    while status.get("progress", [0, 0])[1] <= 40:
        assert status["isRunning"], status
        status = server.ask("status")
    assert status["progress"][0] < status["progress"][1]
    assert server.wait(server.ask("cancel"))["isCancelled"]
    assert not (home / "a.csv").exists()
