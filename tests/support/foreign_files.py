"""Small inputs as other programs and machines write them."""

import struct
from pathlib import Path

import mne
import numpy as np

from support import smooth_noise

mne.set_log_level("error")


def mne_epochs():
    """With calibrations, a bad channel, a long name, and two projections that nearly coincide."""
    names = ["Fz", "Cz", "Pz", "a very long: channel name", "EOG", "MAG", "STI"]
    info = mne.create_info(names, 100, ["eeg"] * 4 + ["eog", "mag", "stim"])
    info["bads"] = ["Pz"]
    info["chs"][1]["cal"] = 0.25
    events = np.column_stack([np.arange(6) * 50, np.zeros(6, int), [1, 2, 1, 2, 2, 1]])
    codes = {"left/a": 1, "right": 2}
    epochs = mne.EpochsArray(smooth_noise(6, 7) * 1e-6, info, events, -0.1, codes, proj=False)
    for weights in ([1, 1, 1, 1], [1, 1, 1, 1.001], [1, -2, 0, 0.5]):
        vector = {"data": np.array([weights], float), "col_names": names[:4], "row_names": None}
        epochs.add_proj(mne.Projection(data=vector | {"nrow": 1, "ncol": 4}, desc=str(weights)))
    return epochs


def write_brainvision(counts, common, markers):
    """`counts` is points x two channels, at 100 Hz."""
    Path("s.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=old.eeg\n"
        "MarkerFile=old.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=2\n"
        f"SamplingInterval=10000\n{common}\n[Binary Infos]\nBinaryFormat=INT_16\n"
        "[Channel Infos]\n; a comment\nCh1=A\\1B,,0.5,µV\nCh2=Cz,,0.002,mV\n",
        encoding="cp1252",
        newline="\r\n",
    )
    lines = [f"Mk{i}={marker}\n" for i, marker in enumerate(markers, 1)]
    Path("s.vmrk").write_text("[Marker Infos]\n" + "".join(lines))
    counts.astype("<i2").tofile("s.eeg")
    return "s.vhdr"


def big_endian_file():
    def element(kind, data):
        return struct.pack(">II", kind, len(data)) + data + bytes(-len(data) % 8)

    def array(kind, shape, body, name=b""):
        start = element(6, struct.pack(">II", kind, 0)) + element(5, struct.pack(">ii", *shape))
        return element(14, start + element(1, name) + body)

    fields = {
        b"erpname": array(4, (1, 2), element(4, "Zö".encode("utf-16-be"))),
        b"times": array(6, (1, 3), element(3, struct.pack(">3h", 0, 100, 200))),
        b"bindata": array(6, (1, 3), element(9, struct.pack(">3d", 1, 2.5, 4.5))),
    }
    names = element(1, b"".join(name.ljust(8, b"\0") for name in fields))
    erp = array(2, (1, 1), struct.pack(">HHi", 4, 5, 8) + names + b"".join(fields.values()), b"ERP")
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\1\0MI", erp
