"""Reads a viewer page as a person would: positions are turned into numbers by the axes' ticks."""

from pathlib import Path

import numpy as np


def number(text):
    return float(text.split()[0].replace("\N{MINUS SIGN}", "-"))


class Tab:
    def __init__(self, page):
        self.page = page

    def open(self, name="page.html", fragment=""):
        self.page.goto("about:blank")
        self.page.goto(f"{Path(name).resolve().as_uri()}#{fragment}")

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def click(self, selector):
        self.page.click(selector)

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def place(self):
        names = ("file", "bin", "channel", "measure")
        return [self.page.input_value(f"#{name}-picker") for name in names]

    def attributes(self, selector, name):
        script = "(all, name) => all.map((one) => one.getAttribute(name))"
        return self.page.eval_on_selector_all(selector, script, name)

    def scale(self, plot, axis):
        ticks = f"{plot} .{axis}-tick"
        pixels = np.array(self.attributes(ticks, axis), float)
        return np.poly1d(np.polyfit(pixels, [number(text) for text in self.texts(ticks)], 1))

    def lines(self, selector, plot="#waveform-plot"):
        """The (x, y) rows of each path."""
        across, up = self.scale(plot, "x"), self.scale(plot, "y")
        lines = []
        for path in self.attributes(f"{plot} path{selector}", "d"):
            pixels = np.array(path.replace("M", " ").replace("L", " ").split(), float)
            lines.append(np.column_stack([across(pixels[::2]), up(pixels[1::2])]))
        return lines

    def dot(self, plot="#waveform-plot"):
        (x,), (y,) = (self.attributes(f"{plot} circle.marker", name) for name in ("cx", "cy"))
        return self.scale(plot, "x")(float(x)), self.scale(plot, "y")(float(y))
