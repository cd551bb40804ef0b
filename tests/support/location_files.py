"""One small cap in every kind of location file, and the positions that erpmeter has saved."""

import numpy as np

from support import load_erp

# The angle from the vertex, and that clockwise from the nose. Nothing is quite symmetric.
CAP = {
    "Fp1": (91, -18),
    "F4": (60, 39.5),
    "Fz": (45, 1),
    "C3": (46, -90),
    "Cz": (0, 0),
    "T8": (92, 90),
    "P7": (89, -126),
    "Pz": (44, 179),
    "O2": (90, 162),
}


def direction(polar, azimuth):
    """To the right, front and top, which are MNE's axes."""
    p, a = np.radians([polar, azimuth])
    return np.array([np.sin(p) * np.sin(a), np.sin(p) * np.cos(a), np.cos(p)])


DIRECTIONS = np.array([direction(*angles) for angles in CAP.values()])


def unit(points):
    return points / np.linalg.norm(points, axis=-1, keepdims=True)


def positions_in(chanlocs):
    """On MNE's axes, with NaN for none."""
    rows = [[getattr(one, axis, []) for axis in "YXZ"] for one in np.atleast_1d(chanlocs)]
    return np.array([row if np.size(row) else [np.nan] * 3 for row in rows], float) * [-1, 1, 1]


def saved_positions(path):
    return positions_in(load_erp(path).chanlocs)


def lines(layout, scale=1, shift=0):
    """A line for each electrode, from its coordinates in every form."""
    text = ""
    for number, (label, (polar, azimuth)) in enumerate(CAP.items(), 1):
        right, front, up = np.round(direction(polar, azimuth) * scale + shift, 7)
        theta, phi = (polar, 90 - azimuth) if azimuth >= 0 else (-polar, -90 - azimuth)
        text += layout.format(
            **{"number": number, "label": label, "azimuth": azimuth, "theta": theta, "phi": phi},
            **{"radius": round(polar / 180, 7), "left": -right, "right": right, "front": front},
            up=up,
        )
        text += "\n"
    return text


OFF_CENTRE = {"scale": 90, "shift": np.array([2, 10, 40])}
ELECTRODE = "<Name>{label}</Name><Theta>{theta}</Theta><Phi>{phi}</Phi><Radius>1</Radius>"
LOCATION_FILES = {
    ".loc": lines("{number}\t{azimuth:>6}\t{radius:>10}\t{label:.<4}"),
    ".locs": lines("{number} {azimuth} {radius} {label}"),
    ".ced": "Number\tlabels\ttheta\tradius\tX\tY\tZ\tsph_theta\ttype\t\n"
    + lines("{number}\t{label}\t{azimuth}\t{radius}\t{front}\t{left}\t{up}\t\tEEG\t")
    + "10\tHEOG\t\t\t\t\t\t\tEOG\t\n",
    ".sfp": "FidNz\t0\t500\t-20\n" + lines("{label}\t{right}\t{front}\t{up}", **OFF_CENTRE),
    ".txt": "Site\t Theta\tPhi\n" + lines("{label}\t{theta:>4}\t{phi}"),
    ".elp": "10\nFID  LPA  -115  0  85\n" + lines("EEG  {label:>4}  {theta}  {phi}  85"),
    ".bvef": '<?xml version="1.0"?>\n<Electrodes>\n'
    + lines(f"<Electrode>{ELECTRODE}</Electrode>")
    + "</Electrodes>\n",
    ".elc": "# ASA\nUnitPosition\tmm\nNumberPositions=\t9\nPositions\n"
    + lines("{front} {left} {up}", **OFF_CENTRE)
    + "Labels\n"
    + lines("{label}"),
    ".tsv": "name\tx\ty\tz\timpedance\n"
    + lines("{label}\t{right}\t{front}\t{up}\t5", **OFF_CENTRE)
    + "HEOG\tn/a\tn/a\tn/a\tn/a\n",
}
