"""Writes pipelines and recordings, and reads what `process` saves, all without erpmeter."""

import csv
import json
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy.io import loadmat, savemat

from support import DATA, run

EVENT_CASES = DATA / "erplab/7-events"
SAVE = {"do": "save", "file": "{name}.set"}
EPOCH = {"do": "epoch", "window": [-200, 800], "events": [1, 2]}


def toml_value(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {one}" for key, one in value.items()) + "}"
    return json.dumps(value, default=str, ensure_ascii=False)


def write_pipeline(*steps, path="p.pipeline.toml", **top):
    def lines(table):
        return "".join(f"{key} = {toml_value(value)}\n" for key, value in table.items())

    Path(path).write_text(lines(top) + "".join(f"[[step]]\n{lines(step)}" for step in steps))
    return ["--pipeline", str(path)]


def process(inputs, *steps, options="", code=0, saves_some=False, **top):
    words = ["process", inputs, write_pipeline(*steps, **top), "-o out", options]
    return run(*words, code=code, saves_some=saves_some)


def write_recording(
    path, data, events=(), *, rate=250, channels=None, fields=("type", "latency"), **more
):
    """`data` is channels x samples, and each event has a value for each of `fields`."""
    data = np.atleast_2d(data)
    labels = channels or [f"E{i + 1}" for i in range(len(data))]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    eeg = {
        "nbchan": len(data),
        "pnts": data.shape[1],
        "trials": 1,
        "srate": float(rate),
        "xmin": 0,
        "data": data.astype(np.float32),
        "chanlocs": np.array([(label,) for label in labels], [("labels", object)]),
        "event": np.array(list(map(tuple, events)), [(name, object) for name in fields]),
    }
    savemat(path, eeg | more, appendmat=False, do_compression=not data.any())
    return Path(path)


def oddball(path, seed=1, *, channels=3, seconds=30, rate=250):
    """Noise with an offset, and the events 1 and 2 in turn, each answered by a 9."""
    random = np.random.default_rng(seed)
    data = random.normal(0, 10, (channels, seconds * rate)) + random.normal(0, 500, (channels, 1))
    events = []
    for i in range(1, seconds - 1):
        events += [(2 - i % 2, i * rate), (9, i * rate + int(random.integers(80, 150)))]
    write_recording(path, data, events, rate=rate)
    return data.astype(np.float32).astype(float), events


def load_set(path):
    """Its data are channels x samples, or epochs x channels x samples."""
    fields = loadmat(path, squeeze_me=True, struct_as_record=False, appendmat=False)
    eeg = fields.get("EEG") or SimpleNamespace(**fields)
    shape = (int(eeg.nbchan), int(eeg.pnts), int(eeg.trials))
    if isinstance(eeg.data, str):
        eeg.data = np.fromfile(Path(path).with_name(eeg.data), "<f4")
    eeg.data = eeg.data.reshape(shape, order="F").transpose(2, 0, 1).astype(float)
    eeg.data = eeg.data if np.size(eeg.epoch) else eeg.data[0]
    eeg.event, eeg.epoch = np.atleast_1d(eeg.event), np.atleast_1d(eeg.epoch)
    eeg.labels = [one.labels for one in np.atleast_1d(eeg.chanlocs)]
    return eeg


def load_fdt(path, channels):
    """As channels x samples."""
    return np.fromfile(path, "<f4").reshape(-1, channels).T


def processed(path, *steps, **more):
    process(path, *steps, SAVE, **more)
    return load_set(f"out/{Path(path).stem}.set")


def read_cases(path):
    with Path(path).open(newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))


def write_people_table(rows, path="people.csv"):
    with Path(path).open("w", newline="") as table:
        writer = csv.DictWriter(table, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def process_cases(source, keys_of_cases, *steps, options=""):
    """Each case is a person with a copy of `source`, and gives their row of the table."""
    Path("raw").mkdir()
    for name in keys_of_cases:
        Path(f"raw/{name}.set").write_bytes(source.read_bytes())
    titles = {title: "" for keys in keys_of_cases.values() for title in keys}
    people = [{"person": name} | titles | keys for name, keys in keys_of_cases.items()]
    return process("raw", *steps, people=write_people_table(people), options=options)


def edit_set(path, edit):
    """Calls edit(fields) on a dataset that has them as variables."""
    fields = {name: value for name, value in loadmat(path).items() if not name.startswith("__")}
    edit(fields)
    savemat(path, fields, appendmat=False)


def refused_step(path, steps, code, words):
    message = process(path, *steps, code=code).stderr
    assert re.search(r"p.pipeline.toml: line \d+: ", message)
    assert words in message
    assert not Path("out").exists()


def write_losing(path, lost, channels=("Pz",)):
    """20 trials, of which the first ten are event 1. Trial i of the first `lost` reaches
    110 + 10 i µV at the last channel, 400 ms after its event."""
    data = np.random.default_rng(lost).uniform(-1, 1, (len(channels), 22 * 250))
    for trial in range(lost):
        data[-1, 250 * (trial + 1) + 99] = 110 + 10 * trial
    events = [(1 + trial // 10, 250 * (trial + 1)) for trial in range(20)]
    write_recording(path, data, events, channels=list(channels))
