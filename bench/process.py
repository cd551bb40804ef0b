"""The workload from recordings to ERPsets."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from bench import native
from bench.data import CHANNELS
from bench.peers import with_mne_raw
from bench.peers.with_mne_raw import DECIMATION, RECORDED_HZ
from bench.timing import Note, Peer, Process, Result, Rival, Settings, race

PIPELINE = native.ROOT / "bench/process.pipeline.toml"
PEOPLE = 8
EPOCHS = 800  # at 1.5 s each, 20 minutes
FEWEST_EPOCHS = 10
LONG_EPOCHS = 11_000  # 4.3 GB
BOUND = "--memory=512M"
# Both use the same taps, filter and padding, so this is only for erpmeter's float32 samples, where
# MNE has doubles. A float near 100 µV is rounded by up to 4e-6, in each of the 131 taps' sums.
TOLERANCE_UV = 2e-4


def _simulate(folder: Path, people: int, epochs: int) -> list[Path]:
    scalp = CHANNELS - 1  # VEOG is the last
    shape = f"--files={people} --channels={scalp} --events={epochs}"
    timing = f"--rate={RECORDED_HZ} --samples={RECORDED_HZ}"
    words = f"simulate --raw --quiet {shape} {timing}".split()
    subprocess.run([native.PROGRAM, *words, "-o", folder], check=True)
    subprocess.run(["sync", "--file-system", folder], check=True)
    return [folder / f"S{person + 1}.vhdr" for person in range(people)]


def _product(raw: Path, erpsets: Path, settings: Settings, *options: str) -> Process:
    command = [native.PROGRAM, "process", raw, "--pipeline", PIPELINE, "-o", f"{erpsets}/"]
    return Process([*command, "--threads", settings.threads, "--quiet", *options], erpsets)


def _check_same_averages(headers: Sequence[Path], erpsets: Path) -> None:
    """MNE runs in this process, which also loads the modules that it imports only when needed."""
    for header in headers:
        averages, counts = with_mne_raw.process_one(header)
        erp = loadmat(erpsets / f"{header.stem}.erp", simplify_cells=True)["ERP"]
        if (accepted := erp["ntrials"]["accepted"].tolist()) != counts:
            raise RuntimeError(f"{header.name}: MNE accepts {counts} trials, erpmeter {accepted}")
        difference = np.abs(erp["bindata"].transpose(2, 0, 1) - averages).max()
        if not difference <= TOLERANCE_UV:
            raise RuntimeError(f"{header.name}: MNE differs from erpmeter by {difference:.2g} µV")


def _memory_note(peak_mb: float, headers: Sequence[Path], settings: Settings) -> Note:
    bare = Process([native.PROGRAM, "--version"])
    bare()
    resampled_mb = headers[0].with_suffix(".eeg").stat().st_size / DECIMATION / 1e6
    limit_mb = bare.peak_mb + 2 * resampled_mb * min(settings.threads, len(headers))
    return Note(f"`process` peaks at {peak_mb:.0f} MB of memory.", f"under {limit_mb:.0f} MB")


def process(settings: Settings) -> Result:
    epochs = max(FEWEST_EPOCHS, settings.scaled(EPOCHS))
    with tempfile.TemporaryDirectory() as scratch:
        raw, erpsets = Path(scratch, "raw"), Path(scratch, "erpsets")
        headers = _simulate(raw, PEOPLE, epochs)
        product = _product(raw, erpsets, settings)
        product()
        _check_same_averages(headers, erpsets)

        mne = Peer(lambda: with_mne_raw.averages_of(headers, settings.threads))
        result = race("process", PEOPLE * epochs * CHANNELS, product, [Rival("MNE", mne, 8, 20)])
        result.notes.append(_memory_note(product.peak_mb, headers, settings))
    return result


def long_recording(settings: Settings) -> list[Note]:
    epochs = max(FEWEST_EPOCHS, settings.scaled(LONG_EPOCHS))
    with tempfile.TemporaryDirectory() as scratch:
        raw, within, without = (Path(scratch, name) for name in ("raw", "within", "without"))
        (header,) = _simulate(raw, 1, epochs)
        size_gb = header.with_suffix(".eeg").stat().st_size / 1e9
        bounded, usual = _product(raw, within, settings, BOUND), _product(raw, without, settings)
        bounded_s, usual_s = bounded(), usual()
        averages = [
            loadmat(folder / f"{header.stem}.erp", simplify_cells=True)["ERP"]["bindata"]
            for folder in (within, without)
        ]
    if not np.array_equal(*averages):
        raise RuntimeError(f"{BOUND} changes the averages of process")
    figure = (
        f"`process {BOUND}` on one recording of {size_gb:.1f} GB takes {bounded_s:.1f} s and peaks "
        f"at {bounded.peak_mb:.0f} MB, against {usual_s:.1f} s and {usual.peak_mb:.0f} MB without, "
        "and gives the same averages."
    )
    return [Note(figure)]
