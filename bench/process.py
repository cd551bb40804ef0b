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
from bench.timing import Peer, Process, Result, Rival, Settings, race

PIPELINE = native.ROOT / "bench/process.pipeline.toml"
PEOPLE = 8
EPOCHS = 800  # at 1.5 s each, 20 minutes
FEWEST_EPOCHS = 10
# Both use the same taps, filter and padding, so this is only for erpmeter's float32 samples, where
# MNE has doubles. A float near 100 µV is rounded by up to 4e-6, in each of the 131 taps' sums.
TOLERANCE_UV = 2e-4


def _simulate(folder: Path, epochs: int) -> list[Path]:
    scalp = CHANNELS - 1  # VEOG is the last
    shape = f"--files={PEOPLE} --channels={scalp} --events={epochs}"
    timing = f"--rate={RECORDED_HZ} --samples={RECORDED_HZ}"
    words = f"simulate --raw --quiet {shape} {timing}".split()
    subprocess.run([native.PROGRAM, *words, "-o", folder], check=True)
    subprocess.run(["sync", "--file-system", folder], check=True)
    return [folder / f"S{person + 1}.vhdr" for person in range(PEOPLE)]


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


def _memory_note(peak_mb: float, headers: Sequence[Path], settings: Settings) -> str:
    bare = Process([native.PROGRAM, "--version"])
    bare()
    resampled_mb = headers[0].with_suffix(".eeg").stat().st_size / DECIMATION / 1e6
    limit_mb = bare.peak_mb + 2 * resampled_mb * min(settings.threads, len(headers))
    return (
        f"`process` peaks at {peak_mb:.0f} MB of memory, which is {peak_mb / limit_mb:.2f}× its "
        f"limit of {limit_mb:.0f}."
    )


def process(settings: Settings) -> Result:
    epochs = max(FEWEST_EPOCHS, settings.scaled(EPOCHS))
    with tempfile.TemporaryDirectory() as scratch:
        raw, erpsets = Path(scratch, "raw"), Path(scratch, "erpsets")
        headers = _simulate(raw, epochs)
        command = [native.PROGRAM, "process", raw, "--pipeline", PIPELINE, "-o", f"{erpsets}/"]
        product = Process([*command, "--threads", settings.threads, "--quiet"], erpsets)
        product()
        _check_same_averages(headers, erpsets)

        mne = Peer(lambda: with_mne_raw.averages_of(headers, settings.threads))
        result = race("process", PEOPLE * epochs * CHANNELS, product, [Rival("MNE", mne, 8, 20)])
        result.notes.append(_memory_note(product.peak_mb, headers, settings))
    return result
