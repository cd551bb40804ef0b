from pathlib import Path
from xml.etree import ElementTree

import mne
import numpy as np
import pytest

from figures import TEN_TWENTY, curves, parts, png_size, texts
from support import needs_bindings, run, smooth_noise, write_people

pytestmark = needs_bindings
TIMES = np.arange(40) * 10.0 - 100


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("waveforms --window 50:90 --size 90x70", {"window": (50, 90), "size": (90, 70)}),
        ("waveforms --range -9:9 --legend a,b", {"range": (-9, 9), "legend": ["a", "b"]}),
        ("map --window 0:50,50:90", {"window": [(0, 50), (50, 90)]}),
        ("map --times 50,90 --contrast 2-1", {"times": np.array([50, 90]), "contrast": (2, 1)}),
    ],
)
def test_it_is_the_programs_figure(erpmeter, words, options):
    files = write_people(smooth_noise(3, 2, 19), channels=TEN_TWENTY)
    printed = run("plot", words, files, "-o program.svg --caption").stdout
    figure = erpmeter.plot(words.split()[0], files, **options)
    assert figure._repr_svg_() == Path("program.svg").read_text()
    assert figure.caption == printed.strip()


def test_it_saves_what_it_drew_though_the_data_have_changed(erpmeter):
    data = smooth_noise(3, 1, 1)
    figure = erpmeter.plot("waveforms", data, times=TIMES, baseline=None, size=(127, 50.8))
    mean = data.mean(axis=0).ravel()
    data[:] = 0
    for name in ("a.svg", "a.png", "new/a.pdf"):
        figure.save(name)
    (line,) = curves(parts(ElementTree.parse("a.svg").getroot(), "panel")[0]).values()
    assert line[:, 1] == pytest.approx(mean, abs=0.005)
    assert png_size("a.png") == (3000, 1200)
    assert Path("new/a.pdf").read_bytes().startswith(b"%PDF")
    assert "360 x 144 pts" in run("new/a.pdf", program="pdfinfo").stdout
    with pytest.raises(erpmeter.UsageError, match=r"a\.tiff"):
        figure.save("a.tiff")


def test_evokeds_and_run_files(erpmeter):
    info = mne.create_info(TEN_TWENTY, 100, "eeg")
    evoked = mne.EvokedArray(1e-6 * smooth_noise(19), info, -0.1, comment="Rare")
    root = ElementTree.fromstring(erpmeter.plot("waveforms", evoked, picks="Pz").svg)
    assert texts(root, "name") + texts(root, "entry") == ["Pz", "Rare"]
    other = mne.EvokedArray(-evoked.data, info, -0.1, comment="Frequent")
    root = ElementTree.fromstring(erpmeter.plot("waveforms", [evoked, other], picks="Pz").svg)
    assert texts(root, "entry") == ["Rare", "Frequent"]
    drawn = erpmeter.plot("filter", lowpass=30, rate=250, save_run="f.toml")
    assert erpmeter.run("f.toml").svg == drawn.svg
    with pytest.raises(erpmeter.UsageError, match="first argument"):
        erpmeter.plot(evoked)
