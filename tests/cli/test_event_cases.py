"""Event lists, bins, reaction times and epochs, against ERPLAB's."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from pipelines import (
    EVENT_CASES,
    SAVE,
    load_set,
    process,
    read_cases,
    write_people_table,
    write_pipeline,
    write_recording,
)
from support import SHARED, load_erp, needs_real_files, parse, run

CASES = json.loads((EVENT_CASES / "cases.json").read_text())
# For each of ERPLAB's steps: ours, and our keys for its options.
STEPS = {
    "create": (
        {"do": "event-list"},
        {"cleaning": "clean_codes", "boundary": "boundaries", "out": "export"},
    ),
    "import": ({"do": "event-list"}, {"file": "import"}),
    "binlister": ({"do": "bins"}, {"bdf": "file", "resetflag": "reset_flags", "out": "export"}),
    "export": ({"do": "save", "what": "event-list"}, {"out": "file"}),
    "rt": (
        {"do": "save", "what": "reaction-times"},
        {"out": "file", "listformat": "format", "arfilter": "skip_artifacts"},
    ),
    "epoch": ({"do": "epoch"}, {"limits": "window"}),
    "shift": ({"do": "shift-events"}, {"codes": "events", "ms": "by"}),
    "around": ({"do": "insert-events"}, {"targets": "events", "ms": "by"}),
    "threshold": (
        {"do": "insert-events"},
        {
            "relations": "relation",
            "levels": "threshold",
            "code": "codes",
            "window": "width",
            "offset": "by",
        },
    ),
}


def steps_of(case):
    for theirs in case["steps"]:
        if theirs["op"] == "average":
            continue
        step, keys = STEPS[theirs["op"]]
        step = step | {keys.get(key, key): value for key, value in theirs.items() if key != "op"}
        saved = step.pop("out", None)
        yield step
        if saved:
            yield {"do": "save", "file": Path(saved).with_suffix(".set")}


def without_who_and_when(path):
    return re.sub(rb"(filepath|creation date|user Account)\.+: .*", rb"\1", Path(path).read_bytes())


def assert_same_fields(ours, theirs, names):
    assert len(ours) == len(theirs)
    for name in names.split():
        for a, b in zip(ours, theirs, strict=True):
            a, b = getattr(a, name), getattr(b, name)
            if "latency" in name or name in ("time", "spoint"):
                np.testing.assert_allclose(np.array(a, float), np.array(b, float), 0, 1e-6)
            else:
                np.testing.assert_equal(np.array(a).tolist(), np.array(b).tolist(), name)


def assert_same_epochs(ours, theirs):
    np.testing.assert_allclose(ours.data, theirs.data, 0, 2e-5)
    for name in ("times", "xmin", "xmax", "srate"):
        np.testing.assert_allclose(getattr(ours, name), getattr(theirs, name), 0, 1e-6)
    shared = "type latency item bini binlabel codelabel flag enable bepoch"
    assert_same_fields(ours.event, theirs.event, f"{shared} epoch")
    assert_same_fields(ours.epoch, theirs.epoch, "event event" + shared.replace(" ", " event"))
    rows = "item code binlabel codelabel time spoint dura flag enable bini bepoch"
    assert_same_fields(ours.EVENTLIST.eventinfo, theirs.EVENTLIST.eventinfo, rows)
    assert_same_fields([ours.EVENTLIST], [theirs.EVENTLIST], "nbin trialsperbin bdfname")
    assert ours.EVENTLIST._fieldnames == theirs.EVENTLIST._fieldnames


def assert_same_average(ours, theirs):
    np.testing.assert_allclose(ours.bindata, theirs.bindata, 0, 1e-4)
    assert_same_fields([ours.ntrials], [theirs.ntrials], "accepted rejected invalid arflags")
    assert_same_fields([ours], [theirs], "bindescr times")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_erplabs_cases(case):
    for folder in ("1-list", "2-bins", "3-rt", "4-epochs"):
        shutil.copytree(EVENT_CASES / folder, folder)
    process(EVENT_CASES / case["input"], *steps_of(case))
    for name in [step["out"] for step in case["steps"] if "out" in step]:
        ours, theirs = Path("out", name), EVENT_CASES / name
        if name.endswith(".txt"):
            assert without_who_and_when(ours) == without_who_and_when(theirs), name
        elif name.endswith(".set"):
            assert_same_epochs(load_set(ours), load_set(theirs))
        elif name.endswith(".erp"):
            erpset = Path("out", case["input"]).with_suffix(".erp")
            assert_same_average(load_erp(erpset), load_erp(theirs))
        else:
            events = load_set(ours.with_suffix(".set")).event
            assert [(re.sub(r"\.0$", "", str(one.type)), one.latency) for one in events] == [
                (row["type"], float(row["latency"])) for row in read_cases(theirs)
            ]


def descriptor_file(descriptors):
    return "".join(f"bin {i}\n{one}\n" for i, one in enumerate(descriptors.split(" | "), 1))


def answers_in(folder, name):
    rows = [line.split("\t") for line in (folder / f"{name}.txt").read_text().splitlines()]
    rows = [row for row in rows if row[0].strip().isdigit()]
    times = folder / f"{name}.csv"
    return {
        "bins": " ".join(",".join(row[-1].strip("[]").split()) or "-" for row in rows),
        "flags_after": " ".join(str(int(row[-3].replace(" ", ""), 2)) for row in rows),
        "rts": " ".join(
            f"{row['bin']}:{row['item']}>{row['response_item']}={float(row['rt_ms']):.3f}"
            for row in (parse(times.read_text()) if times.exists() else [])
        ),
    }


@pytest.mark.parametrize("table", ["drawn", "defects"])
def test_drawn_descriptors(table):
    """Each case is a person. The answers to `defects` are not ERPLAB's, but those of its rules."""
    cases, people = read_cases(EVENT_CASES / f"{table}.tsv"), []
    for case in cases:
        columns = ("codes", "latencies", "flags", "enables")
        events = np.array([case[name].split() for name in columns], float).T
        write_recording(
            f"raw/c{case['id']}.set",
            np.zeros(int(events[-1, 1]) + 1, np.float32),
            events,
            rate=float(case["srate"]),
            fields=("type", "latency", "flag", "enable"),
        )
        Path(f"raw/c{case['id']}.txt").write_text(descriptor_file(case["descriptors"]))
        people.append(
            {
                "person": f"c{case['id']}",
                "bins.ignore": case["ignore"],
                "bins.forbidden": case["forbidden"],
                "save.skip": not case["rts"],
            }
        )
    result = process(
        "raw",
        {"do": "bins", "file": "raw/{name}.txt", "export": "{name}.txt"},
        {"do": "save", "what": "reaction-times", "file": "{name}.csv"},
        people=write_people_table(people),
        options="--keep-going",
        code=1,
    )
    for case in cases:
        if set(case["bins"].split()) == {"-"}:
            assert re.search(rf"skipped raw/c{case['id']}.set: .* fits any bin", result.stderr)
        else:
            answers = answers_in(Path("out"), f"c{case['id']}")
            assert answers == {name: case[name] for name in answers}, case["id"]


def check_steps(*steps, code):
    """The recording is missing, so exit code 1 shows that the steps were found to be sound."""
    return run("process absent.set -o out", write_pipeline(*steps, SAVE), code=code).stderr


def test_what_is_a_descriptor_file():
    for case in read_cases(EVENT_CASES / "syntax.tsv"):
        Path("bins.txt").write_bytes(
            case["text"].replace(r"\n", "\n").replace(r"\r", "\r").encode()
        )
        is_right = case["right"] == "accept"
        message = check_steps({"do": "bins", "file": "bins.txt"}, code=1 if is_right else 2)
        assert re.search("absent.set" if is_right else r"bins.txt: line \d", message), case["text"]


@needs_real_files
def test_real_descriptors_and_equation_lists():
    paths = sorted((SHARED / "data/bin-descriptors").glob("*/*.txt"))
    assert len(paths) > 50
    steps = [
        {"do": "event-list", "equations": path}
        if path.name.startswith("event_mapping")
        else {"do": "bins", "file": path}
        for path in paths
    ]
    assert check_steps(*steps, code=1).startswith("erpmeter: absent.set: ")
