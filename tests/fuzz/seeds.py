"""Small simulated inputs, from which the fuzzer starts on each parser."""

import gzip
import zlib
from pathlib import Path

import mne
import numpy as np
from scipy.io import loadmat, savemat

from erpss import write_average
from foreign_files import big_endian_file, mne_epochs, write_brainvision
from location_files import LOCATION_FILES
from pipelines import EPOCH, EVENT_CASES, SAVE, process, write_pipeline, write_recording
from recording_files import Signal, annotations, write_edf, write_fif, write_raw_set, write_vhdr
from support import DATA, run, smooth_noise, write_erp, write_every_measure, write_set, write_study


def contents(*paths):
    return [Path(path).read_bytes() for path in paths]


def in_two_encodings(*texts):
    return [text.encode(encoding) for text in texts for encoding in ("utf-8", "utf-16")]


def mat():
    waves = smooth_noise(2, 2)[..., :12]
    timelock = {"avg": waves[0], "time": np.arange(12) / 100, "label": np.array(["A", "B"], object)}
    savemat("timelock.mat", {"timelock": timelock})
    run("simulate --files 1 --channels 2 --samples 12 --rate 50 --events 3 -o simulated")
    files = [
        write_erp("plain.erp", waves, compress=False),
        write_erp("int16.erp", waves.astype(np.int16), compress=False),
        write_set("s.set", waves, ["rare", 2]),
        "timelock.mat",
    ]
    whole = [
        uncompressed(path) for path in ("simulated/S1.erp", DATA / "erplab/1-average/setB.set")
    ]
    return [*contents(*files, "simulated/S1.erp"), *whole, b"".join(big_endian_file())]


def uncompressed(path):
    """Mutations of compressed data would all fail its checksum."""
    stored = Path(path).read_bytes()
    return stored[:128] + zlib.decompress(stored[136:]) if stored[128] == 15 else stored


def erpss():
    counts = smooth_noise(2, 2) * 10
    return contents(
        write_average("a.avg", counts, labels=b"Fz"),
        write_average("b.avg", counts[:1, :1], decfact=2, epleng=5120, presam=100, verpos=-1),
        write_average("c.avg", smooth_noise(1, 33)),
    )


def fif():
    epochs = mne_epochs()[:2].crop(-0.02, 0.03)
    epochs.save("s-epo.fif")
    mne.write_evokeds("s-ave.fif", epochs.average("all", by_event_type=True))
    return [*contents("s-epo.fif", "s-ave.fif"), gzip.compress(Path("s-ave.fif").read_bytes())]


def brainvision():
    markers = ["Time 0,,2,1,0", "Stimulus,S 1,2,1,0", "Bad Interval,,6,2,0"]
    seeds = []
    for common in ("SegmentDataPoints=4", "Averaged=YES\nAveragedSegments=3\nDataPoints=8"):
        write_brainvision(np.arange(16).reshape(8, 2) + 20, common, markers)
        seeds.append(b"\f".join(contents("s.vhdr", "s.vmrk", "s.eeg")))
    header = seeds[1].rsplit(b"\f", 1)[0].replace(b"BINARY", b"ASCII")
    return [*seeds, header + b"\f" + b"1,5 NaN\n" * 8]


def edf():
    signals = [Signal("Fz", range(8)), Signal("Slow", range(4), unit="mV")]
    status = Signal("Status", [0, 1, 2, 0, 1 << 16, 3, 3, 0])
    notes = annotations("+0.5||~+1^0.5|BAD|7|~", "+4||+4.25|later|~")
    return contents(
        write_edf("a.edf", [*signals, notes], 2, reserved="EDF+D"),
        write_edf("b.bdf", [*signals, status], 2, bdf=True),
        write_edf("c.edf", signals, 2, stated_records=-1),
    )


def raw_brainvision():
    markers = ["New Segment,,1,1,0", "Stimulus,S 1,2,1,0", "Bad Interval,,3,2,0", "New Segment,,5"]
    seeds = []
    for stored in ("<i2", ">i4", "<f4", ">f4", "text"):
        for vectorized in (False, True):
            write_vhdr("s", np.arange(16).reshape(2, 8) + 20, markers, stored, vectorized)
            seeds.append(b"\f".join(contents("s.vhdr", "s.vmrk", "s.eeg")))
    return seeds


def raw_fif():
    counts = np.arange(12).reshape(3, 4)
    notes = [(0.5, 0.52, "BAD"), (0.51, 0.51, "EDGE boundary")]
    files = [
        write_fif(f"{stored[1:]}.fif", [1, counts, 2, counts], stored=stored, notes=notes)
        for stored in (">i2", ">i4", ">f4", ">f8")
    ]
    files.append(write_fif("split.fif", [counts], previous="a.erp", following="input"))
    return [*contents(*files), gzip.compress(files[0].read_bytes())]


BINS = """# A comment
bin 1
Answered
{~7}.{1;2:fa<0x>:wb<1>}{t<100-900>9:rt<"Any, hit">}

Bin 2
{t<0-1500>~8-10}.{*}{9,11}
"""


def write_short_recording():
    events = [(1 + i // 2 % 2 if i % 2 == 0 else 9, 20 + 30 * i) for i in range(10)]
    Path("bins.txt").write_text(BINS)
    data = smooth_noise(3, 10).reshape(3, -1)
    return write_recording("r.set", data, [*events, (-99, 200.5)], rate=100)


def set_with_event_list():
    process(write_short_recording(), {"do": "bins", "file": "bins.txt"}, SAVE)
    fields = {key: value for key, value in loadmat("out/r.set").items() if key[0] != "_"}
    savemat("e.set", fields | {"data": np.ones((3, 400), np.int8)}, appendmat=False)
    return Path("e.set")


def epoched_set():
    steps = [{"do": "bins", "file": "bins.txt"}, {"do": "epoch", "window": [-40, 60]}]
    process(write_short_recording(), *steps, {"do": "detect", "test": "threshold"}, SAVE)
    fields = {key: value for key, value in loadmat("out/r.set").items() if key[0] != "_"}
    samples = np.arange(30 * fields["trials"].item()).reshape(3, 10, -1).astype(np.int8)
    labels = np.array([("Fz",), ("Cz",), ("Pz",)], [("labels", object)])
    more = {"chanlocs": labels, "icaweights": np.eye(3), "icasphere": np.eye(3)}
    savemat("e.set", fields | more | {"data": samples}, appendmat=False)
    plain = write_set("p.set", smooth_noise(2, 3), [1, "a"], fields=more)
    return contents("e.set") + contents(plain)


def descriptors():
    return in_two_encodings(BINS, (EVENT_CASES / "2-bins/timed.txt").read_text())


def code_equations():
    return in_two_encodings('1 "One" 1 "First"\n2 "" 2 ""\n-99 "Break" [] ""\n')


def event_lists():
    process(write_short_recording(), {"do": "bins", "file": "bins.txt", "export": "list.txt"})
    return in_two_encodings(
        Path("out/list.txt").read_text(),
        "bin 1, # 0, One\n1 0 1 a b 0.5 0 NaN 00000010 00000001 1 [1 2]\n",
    )


def people():
    return in_two_encodings(
        "person,blinks.threshold,filter.lowpass,blinks.channels,notes\nr,-5 50,default,1 2,x\n",
        "id;blinks.threshold;epoch.baseline;filter.skip;epoch.window\nr;7,5;none;yes;-50:90\n",
    )


def pipelines():
    near = {"do": "insert-events", "events": ["1", "R*"], "codes": [5, 6], "by": [30, 0]}
    at = {"do": "insert-events", "channels": [1], "relation": ">", "threshold": 1, "codes": 7}
    filtered = {"threshold": 5, "shortest": 50, "highpass": 9, "order": 8}
    resample = {"do": "resample", "rate": 50}
    remove = {"do": "remove-components", "eog": 3, "threshold": 1, "components": [1]}
    firsts = [
        [{"do": "shift-events", "events": "1:2", "by": -26, "rounding": "nearest"}, near, at],
        [{"do": "resample", "rate": 64}, {"do": "rereference", "to": "average", "ignore": 3}],
        [{"do": "filter", "highpass": 1, "lowpass": 20, "order": 4, "remove_dc": True}],
        [{"do": "filter", "notch": [20, 30], "channels": "E1"}],
        [{"do": "filter", "lowpass": 20, "design": "fir", "order": 20}],
        [{"do": "channel-equations", "equations": ["ch4 = E1 - E2", "ch1 = abs(ch1)"]}],
        [{"do": "event-list", "clean_codes": True, "boundaries": {"9": -99}}],
        [{"do": "delete-breaks", "threshold": 500, "before": 90, "after": 90, "ignore": 9}],
        [{"do": "reject-continuous", "test": "rms", "width": 99, "join": 9, "widen": 9} | filtered],
        [resample | {"copy": True}, {"do": "ica", "rank": 2, "iterations": 5}, remove],
    ]
    detect = {"do": "detect", "name": "a", "test": "peak-to-peak", "threshold": 5, "flags": [1, 3]}
    binned = [
        {"do": "bins", "file": "bins.txt", "ignore": [3], "forbidden": [-99], "reset_flags": True},
        {"do": "epoch", "window": [-100, 300], "baseline": [-50, 0]},
        {"do": "detect", "test": "threshold", "threshold": [-5, 5], "window": [0, 200]},
        {"do": "detect", "test": "blink", "width": [200, 300]},
        {"do": "detect", "test": "flatline", "width": 50},
        {"do": "reset-artifacts", "flags": [2], "marks": False},
        {"do": "sync-artifacts", "direction": "eeglab2erplab"},
        SAVE,
    ]
    seeds = []
    for steps in [binned, *([*first, EPOCH, detect] for first in firsts)]:
        write_pipeline(
            *steps, version=1, channels="1:3", trigger_mask=255, runs="run", max_rejected=1
        )
        seeds += contents("p.pipeline.toml")
    return seeds


def raw_set():
    data = smooth_noise(2)[:, :12]
    events = [("boundary", 0.5, np.nan), (11, 3, 1), ("BAD", 5.5, 2)]
    return contents(
        write_raw_set("a.set", data, events),
        write_raw_set("b.set", data.astype(np.int16), events, in_struct=True),
        write_raw_set("c.set", data, events, in_struct=True, form="compressed"),
        write_raw_set("d.set", data, [], fields={"data": "a.erp"}),
        set_with_event_list(),
    )


def bids():
    recording = write_edf("s.edf", [Signal("EEG Fz", range(8)), Signal("T", range(8))], 2)
    channels = b"name\ttype\tunits\tstatus\nFz\tEEG\tmicroV\tbad\nT\tTRIG\tn/a\tgood\n"
    events = (
        "onset\tduration\ttrial_type\tvalue\n0.25\tn/a\tgo\t1\n1\t0.5\tBAD\tn/a\nn/a\t0\ta\t2\n"
    )
    places = [
        b"name\tx\ty\tz\nFz\t0\t.06\t.07\nT\tn/a\tn/a\tn/a\n",
        b'{"EEGCoordinateSystem":"CTF"}',
    ]
    return [
        b"\f".join([rows, channels, *places, *contents(recording)])
        for rows in in_two_encodings(events)
    ]


def locations():
    return [f"{ending}\n{text}".encode() for ending, text in LOCATION_FILES.items()]


def text():
    return in_two_encodings(
        "time\t-10.0\t0.0\t10.0\t\nFz\t1.5\t2.5\tNaN\t\n",
        'Title\ntime;"Fz";Cz\n-0,01;1,5;2\n0;3;4\n0,01;5;6e1\n',
        "1.0 2.0 3.0\n4.0 5.0 6.0\n",
    )


def lists():
    return in_two_encodings('# people\na.erp\r\n"C:\\Users\\Zoë\\b.erp"\n\n/elsewhere/c.erp\n')


def commands():
    start = "file s.avg\nchannels 0 1\nbaseline -100 0\n"
    functions = (
        "meana,rms,ppa,pkl +,pka -,pkla +,centroid +,fpl + .5,fpa - .5,fplf + .5,fpaf + .5,"
        "lpkl + 3,lpka - 1,lfpl + .5 2,fal + .5,faa - .5,npppa,pnppa,lnpppa 2,lpnppa 2,"
        "abblat + 20,bonslat + 2,pxonslat .2 .8,nxonslat .2 .8,mnarndpk + 30,slope 2,pks +"
    )
    calls = [function.partition(" ") for function in functions.split(",")]
    return [f"{start}{name} 0 $ * 100 300 {more}\nnobaseline\n".encode() for name, _, more in calls]


def equations():
    files = sorted((DATA / "erplab/4-operations").glob("*.txt"))
    return [*contents(*files), b"b3 = -(b1 + 2.5e1) / sqrt(abs(b2)) ^ 2 label x % y\n"]


def plans():
    write_every_measure("slope", "sustained-onset-latency")
    tables = Path("every.toml").read_text().split("[[measure]]")
    extras = 'cluster={P=["E1","E2"]}\nbins="1:2"\nlowpass=20\nequation=["b3=b2-b1"]\n'
    return [f"{tables[0]}{extras}[[measure]]{table}".encode() for table in tables[1::3]]


def runs():
    run(
        "permute",
        write_study([1, 2]),
        "--measure mean --window 0:50 --cluster P=1 --save-run r.toml",
    )
    typed = b'command="transform"\nfiles=["a.erp"]\nequation=["b3=b1"]\noverwrite=true\nfolder="."'
    return [Path("r.toml").read_bytes(), typed]


def tables():
    return in_two_encodings(
        "file,age\na.erp,1\nb.erp,2.5\nc.erp,4\n",
        'Title;\n"id";age\na;1,5\nB;"2"\nsub/c.erp;3\n',
    )


def designs():
    return [
        b"(b1 + 2)/2 - 1.5*'B3'@E1",
        b"(b2-b1)@1 - (b2-b1)@ch2",
        b"2-1\na:2,b:4=1:8",
        b"\na=E1,E2",
    ]


def neighbors():
    return in_two_encodings('channel;neighbours\nE1;E2;"E3"\n# none\n4 5\nE6: label:E7\tX\n')


def significance():
    header = "bin;channel_label;measure;window_start_ms;window_end_ms;time_ms;cluster;p_corrected\n"
    return in_two_encodings(header + "2-1;Cz;mean;0;50;;1;0,01\n2-1;'=Pz;mean;0;50;10;NaN;NA\n")


def windows():
    return in_two_encodings(
        "file,start,end\na.erp,0,50\nb,10,60\n",
        "id;bin;channel;window\na;1;;0:50\na;B2;all;10,5 to 40\n",
    )


def choices():
    return [
        b'channels=1\n[choices]\nmeasure="mean,areap"\nwindow={start="0:10:20",end=[50,60]}\n'
        b'baseline=["pre",[-50,0]]\nlowpass=["none",20]\norder=[2,4]\n',
        b'[[measure]]\nmeasure="mean"\n[[measure]]\nmeasure="rms"\n[choices]\nwindow=["0:50"]\n'
        b'cluster={A=[1,2],B="2"}\nlocalizer=["none","study"]\n',
    ]


def results():
    cells = "--choice window-start=0:50:50 --choice window-end=150:50:200 --contrast 2-1"
    table = run(
        "multiverse", write_study([[1, 2], [2, 5], [0, 4]]), "--measure mean --precision 1", cells
    ).stdout
    header = "bin,bin_label,channel,channel_label,measure,"
    header += "trials,rms_sme,reliability,power,effect,n,extrapolated,unit,label"
    trials = (
        f"{header}\n1,a,1,Pz,mean,10,2,0.5,0.3,1,4,no,uV,\n1,a,1,Pz,mean,20,1,0.7,0.6,1,4,yes,uV,\n"
    )
    return [text.encode() for text in (table, table + "\n", trials)]


SEEDS = [mat, erpss, fif, brainvision, text, lists, commands, equations, plans, runs, tables]
SEEDS += [edf, raw_brainvision, raw_fif, raw_set, epoched_set, bids]
SEEDS += [pipelines, descriptors, code_equations, event_lists, people, locations]
SEEDS += [designs, neighbors, significance, windows, choices, results]
