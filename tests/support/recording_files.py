"""Writes continuous recordings from the formats' descriptions. Data are channels x samples."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import hdf5storage
import numpy as np
from scipy.io import savemat


@dataclass
class Signal:
    """Of an EDF file. By default a stored number is that many µV."""

    label: str
    stored: Sequence
    unit: str = "uV"
    physical: tuple = (-1000, 1000)
    digital: tuple = (-1000, 1000)


def annotations(*records, label="EDF Annotations"):
    """A text for each record, with | for byte 20, ^ for byte 21 and ~ for byte 0."""
    table = str.maketrans("|^~", "\x14\x15\0")
    return Signal(label, [text.translate(table).encode().ljust(96, b"\0") for text in records], "")


def write_edf(name, signals, records, *, bdf=False, reserved="", seconds=1, stated_records=None):
    width = 3 if bdf else 2

    def by_record(signal):
        if isinstance(signal.stored[0], bytes):
            return signal.stored
        words = np.array(signal.stored, "<i4").view(np.uint8).reshape(records, -1, 4)
        return [record[:, :width].tobytes() for record in words]

    def fields(size, values):
        return b"".join(str(value).encode("latin-1").ljust(size) for value in values)

    stored = [by_record(signal) for signal in signals]
    header = [
        b"\xffBIOSEMI" if bdf else b"0       ",
        fields(80, ["X", "X"]),
        fields(8, ["01.02.03", "04.05.06", 256 * (len(signals) + 1)]),
        fields(44, [reserved]),
        fields(8, [stated_records or records, seconds]),
        fields(4, [len(signals)]),
        fields(16, [signal.label for signal in signals]),
        fields(80, [""] * len(signals)),
        fields(8, [signal.unit for signal in signals]),
        *(fields(8, [signal.physical[end] for signal in signals]) for end in (0, 1)),
        *(fields(8, [signal.digital[end] for signal in signals]) for end in (0, 1)),
        fields(80, [""] * len(signals)),
        fields(8, [len(parts[0]) // width for parts in stored]),
        fields(32, [""] * len(signals)),
    ]
    data = [parts[record] for record in range(records) for parts in stored]
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(b"".join(header + data))
    return Path(name)


def write_vhdr(stem, data, markers=(), stored="<i2", vectorized=False, *, channels=None, common=""):
    """At 100 Hz, unless `common` says otherwise. `stored` is a NumPy type, or "text"."""
    formats = {"i2": "INT_16", "u2": "UINT_16", "i4": "INT_32", "f4": "IEEE_FLOAT_32", "ext": ""}
    channels = channels or [f"E{i + 1},,," for i in range(len(data))]
    lines = [
        "Brain Vision Data Exchange Header File Version 1.0",
        "[Common Infos]",
        common,
        f"DataFile={stem}.eeg",
        f"MarkerFile={stem}.vmrk",
        f"DataFormat={'ASCII' if stored == 'text' else 'BINARY'}",
        f"DataOrientation={'VECTORIZED' if vectorized else 'MULTIPLEXED'}",
        f"NumberOfChannels={len(data)}",
        "" if "SamplingInterval" in common else "SamplingInterval=10000",
        "[Binary Infos]",
        f"BinaryFormat={formats[stored[1:]]}",
        f"UseBigEndianOrder={'YES' if stored[0] == '>' else 'NO'}",
        "[Channel Infos]",
        *(f"Ch{i}={channel}" for i, channel in enumerate(channels, 1)),
        "[Coordinates]",
        "Ch1=1,90,0",
    ]
    Path(f"{stem}.vhdr").write_text("\r\n".join(lines), encoding="latin-1")
    entries = [f"Mk{i}={marker}\n" for i, marker in enumerate(markers, 1)]
    Path(f"{stem}.vmrk").write_text("[Marker Infos]\n" + "".join(entries), encoding="latin-1")
    in_order = data if vectorized else data.T
    if stored == "text":
        np.savetxt(f"{stem}.eeg", in_order, "%.9g")
    else:
        Path(f"{stem}.eeg").write_bytes(in_order.astype(stored).tobytes())
    return Path(f"{stem}.vhdr")


def write_fif(name, buffers, *, stored=">i2", first=50, notes=(), previous=None, following=None):
    """Cz, EOG and a stimulus channel at 100 Hz. A stored 1 of the first two is 0.5 and 2 µV.

    A number among the buffers skips that many. A note has a start, an end and a text. Another part
    is given by its name, or by its number.
    """

    def tag(kind, type_code, data):
        return struct.pack(">4i", kind, type_code, len(data), 0) + data

    def integer(kind, value):
        return tag(kind, 3, struct.pack(">i", value))

    def floats(kind, values):
        return tag(kind, 4, np.array(values, ">f4").tobytes())

    def block(kind, *tags):
        return integer(104, kind) + b"".join(tags) + integer(105, kind)

    def channel(number, label, kind, gain, calibration):
        numbers = struct.pack(">3i2f", number, number, kind, gain, calibration) + bytes(52)
        return tag(203, 30, numbers + struct.pack(">2i16s", 107, 0, label))

    def reference(role, part):
        if part is None:
            return b""
        where = integer(117, part) if isinstance(part, int) else tag(118, 10, part.encode())
        return block(118, integer(115, role), where)

    def samples(item):
        if isinstance(item, int):
            return integer(301, item)
        type_code = {">i2": 16, ">i4": 3, ">f4": 4, ">f8": 5}[stored]
        return tag(300, type_code, item.T.astype(stored).tobytes())

    info = block(
        101,
        integer(200, 3),
        floats(201, [100]),
        channel(1, b"Cz", 2, 0.5, 1e-6),
        channel(2, b"EOG", 202, 4, 0.5e-6),
        channel(3, b"STI 014", 3, 1, 1),
    )
    if notes:
        starts, ends, texts = zip(*notes, strict=True)
        joined = ":".join(text.replace(":", "{COLON}") for text in texts).encode()
        info += block(3810, floats(3568, starts), floats(3569, ends), tag(206, 10, joined))
    data = [integer(208, first), reference(1, previous), *map(samples, buffers)]
    raw = block(102, *data, reference(2, following))
    Path(name).write_bytes(tag(100, 31, bytes(20)) + integer(101, -1) + block(100, info, raw))
    return Path(name)


def write_raw_set(name, data, events, *, form="plain", in_struct=False, fields=None):
    """At 100 Hz. An event has a type, a latency and a duration."""
    path = Path(name)
    columns = [(key, object) for key in ("type", "latency", "duration")]
    eeg = {
        "nbchan": float(len(data)),
        "trials": 1.0,
        "pnts": float(data.shape[1]),
        "srate": 100.0,
        "xmin": 0.0,
        "data": path.with_suffix(".fdt").name if form == "fdt" else data,
        "chanlocs": np.array([(f"E{i + 1}",) for i in range(len(data))], [("labels", object)]),
        "event": np.array(events, columns),
        **(fields or {}),
    }
    variables = {"EEG": eeg} if in_struct else eeg
    if form == "fdt":
        path.with_suffix(".fdt").write_bytes(data.T.astype("<f4").tobytes())
    if form.startswith("7.3"):
        options = hdf5storage.Options(store_python_metadata=False, compress=form != "7.3 plain")
        hdf5storage.writes(variables, filename=name, options=options)
    else:
        savemat(path, variables, appendmat=False, do_compression=form == "compressed")
    return path


def write_tsv(name, *rows):
    """The cells of a row are separated by commas."""
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("".join(row.replace(",", "\t") + "\n" for row in rows))
