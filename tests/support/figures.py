"""Reads a figure's SVG as a person would, and has a spherical spline of its own to check it by."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.polynomial.legendre import legval

from browser import number
from support import run

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905


def plot(*words, name="figure.svg"):
    """The file's root, and what the run said."""
    result = run("plot", *words, "-o", name)
    return ElementTree.parse(name).getroot(), result.stderr


def parts(parent, role):
    return [one for one in parent.iter() if one.get("class") == role]


def named(parent, role):
    return {one.get("data-name"): one for one in parts(parent, role)}


def texts(parent, role=None):
    elements = parent.iter("{http://www.w3.org/2000/svg}text")
    return [one.text for one in elements if role in (None, one.get("class"))]


def lines_of(data):
    """Of a path or its d, each line as rows of x and y."""
    pieces = (data if isinstance(data, str) else data.get("d")).split("M")[1:]
    return [np.array(re.findall(r"[-\d.e]+", piece), float).reshape(-1, 2) for piece in pieces]


def centre_of(circle):
    return np.array([float(circle.get("cx")), float(circle.get("cy"))])


def scale_of(panel, axis, convert=float):
    """From a place to a number, by the tick marks that have numbers."""
    coordinate = "xy".index(axis)
    (marks,) = parts(panel, f"{axis}-axis")
    ticks = np.array([line[0, coordinate] for line in lines_of(marks)[1:]])
    labels = parts(panel, f"{axis}-tick")
    # A number's baseline lies a little below its mark.
    near = [float(one.get(axis)) - 2.5 * coordinate for one in labels]
    places = [ticks[np.abs(ticks - place).argmin()] for place in near]
    return np.poly1d(np.polyfit(places, [convert(number(one.text)) for one in labels], 1))


def in_units(panel, points):
    points = np.atleast_2d(points)
    return np.column_stack([scale_of(panel, "x")(points[:, 0]), scale_of(panel, "y")(points[:, 1])])


def curves(panel, role="waveform"):
    return {
        name: in_units(panel, np.vstack(lines_of(path)))
        for name, path in named(panel, role).items()
    }


def on_head(outline, points):
    """In the projection, by the head's own circle."""
    circle = lines_of(outline)[0]
    low, high = circle.min(axis=0), circle.max(axis=0)
    return (points - (low + high) / 2) / (high - low) * [2, -2]


def is_inside(lines, point):
    """By the parity of a ray's crossings."""
    crossings = 0
    for line in lines:
        (x1, y1), (x2, y2) = line.T, np.roll(line, 1, axis=0).T
        spans = (y1 > point[1]) != (y2 > point[1])
        xs = x1[spans] + (point[1] - y1[spans]) * (x2 - x1)[spans] / (y2 - y1)[spans]
        crossings += np.sum(xs > point[0])
    return crossings % 2 == 1


def value_at(one_map, bar, point):
    """What the colour bar says of the colour that is on top there."""
    colours = [s.get("fill") for s in parts(one_map, "shade") if is_inside(lines_of(s), point)]
    return value_of_colour(bar, colours[-1])


def value_of_colour(bar, colour):
    labels = parts(bar, "y-tick")
    heights = [float(one.get("y")) - 2.52 for one in labels]
    scale = np.poly1d(np.polyfit(heights, [number(one.text) for one in labels], 1))
    shades = parts(bar, "shade")
    edges = [lines_of(one)[0][:, 1].max() for one in shades] + [lines_of(shades[0])[0][:, 1].min()]
    place = [one.get("fill") for one in shades].index(colour)
    return scale((edges[place] + edges[place + 1]) / 2)


def directions_of(points):
    """As right, front and up."""
    points = np.atleast_2d(points)
    polar, azimuth = np.pi / 2 * np.hypot(*points.T), np.arctan2(*points.T)
    return np.column_stack(
        [np.sin(polar) * np.sin(azimuth), np.sin(polar) * np.cos(azimuth), np.cos(polar)]
    )


def spline(places, values, points):
    """Perrin's, through values at places of the projection."""
    n = np.arange(1, 51)
    series = np.append(0, (2 * n + 1) / (n * (n + 1.0)) ** 4 / (4 * np.pi))
    known = directions_of(places)
    system = np.ones((len(known) + 1,) * 2)
    system[:-1, :-1] = legval(known @ known.T, series) + 1e-8 * np.eye(len(known))
    system[-1, -1] = 0
    *weights, constant = np.linalg.solve(system, np.append(values, 0))
    return constant + legval(directions_of(points) @ known.T, series) @ weights


def png_size(path):
    header = Path(path).read_bytes()[:24]
    assert header[:8] == b"\x89PNG\r\n\x1a\n"
    return int.from_bytes(header[16:20]), int.from_bytes(header[20:24])
