"""The workloads of large studies: pack, bounded and growth."""

import filecmp
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import h5py
import numpy as np

from bench import data, native, pointwise
from bench.peers.grid import MEASURES
from bench.timing import Note, Peer, Process, Result, Rival, Settings, check_same_scores, race

BOUND_MIB = 256
SEAL_BYTES = 56


def _without_checksums(packed: Path, run: Callable[[], float]) -> Callable[[], float]:
    """Runs on the pack as one of version 1. A copy would lie in other pages of the cache."""

    def run_as_version_1() -> float:
        with h5py.File(packed) as pack:
            end = pack["waveforms"].id.get_offset() + pack["waveforms"].nbytes
        with packed.open("r+b", buffering=0) as file:
            head = file.read(4096)
            file.seek(end)
            tail = file.read()
            file.truncate(end + len(tail) - SEAL_BYTES)
            with h5py.File(packed, "r+") as pack:
                pack.attrs.modify("erpmeter_pack_version", 1)
            seconds = run()
            os.pwrite(file.fileno(), head, 0)
            os.pwrite(file.fileno(), tail, end)
            file.truncate(end + len(tail))
        return seconds

    return run_as_version_1


def pack(settings: Settings) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        folder, packed, scores = (Path(scratch, name) for name in ("erp", "study.h5", "a.npy"))
        count = settings.scaled(2000)
        native.simulate(folder, count, events=40)
        subprocess.run([native.PROGRAM, "pack", folder, "-o", packed], check=True)
        subprocess.run(["sync", "--file-system", packed], check=True)
        tensor = data.aligned_empty(count * data.BINS * data.CHANNELS, len(data.TIMES))
        tensor[:] = np.memmap(packed, float, "r", offset=4096, shape=tensor.shape)
        values = np.empty((MEASURES, len(tensor)))

        product = Process(native.command("measure", packed, settings, scores), scores)
        in_memory = partial(native.measure, tensor[:, None, None], 1, settings, values)
        result = race(
            "pack",
            len(tensor),
            product,
            [
                Rival("erpmeter in memory", in_memory, goal=1.3, kind="limit"),
                Rival("no checksums", _without_checksums(packed, product), 1.25, kind="limit"),
            ],
        )
        check_same_scores("erpmeter in memory", values, np.load(scores).reshape(values.shape))

        table = Path(scratch, "a.csv")
        to_csv = Process(
            [*native.command("measure", packed, settings, table), *[packed] * 3], table
        )
        seconds = min(to_csv() for _ in range(3))
        rows = f"{4 * values.size / 1e6:.0f} million rows"
        result.notes.append(Note(f"Measuring packs into {rows} of CSV takes {seconds:.1f} s."))
    return result


def _peak_anonymous_mib(command: list[object]) -> float:
    """Linux keeps no such peak, so it is sampled every millisecond."""
    peak_kib = 0
    with subprocess.Popen(list(map(str, command))) as process:
        while process.poll() is None:
            found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak_kib = max(peak_kib, int(found[1]) if found else 0)
            time.sleep(0.001)
    if process.returncode != 0:
        raise RuntimeError(f"{command[1]} failed")
    return peak_kib / 1024


def bounded(settings: Settings) -> list[Note]:
    notes = []
    with tempfile.TemporaryDirectory() as scratch:
        folder, within, without = (Path(scratch, name) for name in ("erp", "a.npy", "b.npy"))
        count = settings.scaled(8200)
        native.simulate(folder, count, events=40)
        size_gb = count * data.BINS * data.CHANNELS * data.TIMES.nbytes / 1e9
        for name in ("measure", "jackknife"):
            bound = f"--memory={BOUND_MIB}M"
            peak = _peak_anonymous_mib([*native.command(name, folder, settings, within), bound])
            usual = _peak_anonymous_mib(native.command(name, folder, settings, without))
            if not filecmp.cmp(within, without, shallow=False):
                raise RuntimeError(f"{bound} changes the output of {name}")
            figure = (
                f"`{name} {bound}` on {size_gb:.1f} GB of ERPsets peaks at {peak:.0f} MiB of "
                f"anonymous memory, against {usual:.0f} without, and writes the same bytes."
            )
            notes.append(Note(figure))
    return notes


def growth(settings: Settings) -> list[Note]:
    """Ten times the files, which repeat, or ten times the draws."""

    def on_tensor(work: Callable[..., float], interp: int, times: int) -> Callable[[], float]:
        one = data.tensor(settings.scaled(2000))
        tensor = data.aligned_empty(times, one.size)
        tensor[:] = one.ravel()
        values = np.empty((MEASURES, tensor.size // len(data.TIMES)))
        return partial(work, tensor.reshape(-1, *one.shape[1:]), interp, settings, values)

    def on_draws(
        work: Callable[..., float], inputs: int, bins: int, times: int
    ) -> Callable[[], float]:
        draws = times * settings.scaled(10_000)
        scores, weights = np.empty((bins, data.CHANNELS, draws)), np.empty((draws, inputs))
        return partial(work, data.tensor(inputs, bins), settings, scores, weights)

    def on_points(times: int) -> Callable[[], float]:
        draws = times * settings.scaled(10_000)
        return Peer(lambda: pointwise.run("cluster", draws, settings).values)

    def on_files(scratch: Path, times: int) -> Callable[[], float]:
        folder, table = scratch / str(times), scratch / "a.csv"
        folder.mkdir()
        for copy in range(times):
            for path in scratch.glob("erp/*.erp"):
                os.link(path, folder / f"{copy}-{path.name}")
        return Process(native.command("measure", folder, settings, table), table)

    def change(small: Callable[[], float], large: Callable[[], float]) -> float:
        """They take turns for equally long, so that a change in the machine's load hits both."""
        rounds = [(sum(small() for _ in range(10)), large()) for _ in range(3)]
        return min(pair[1] for pair in rounds) / min(pair[0] for pair in rounds) - 1

    with tempfile.TemporaryDirectory() as scratch:
        native.simulate(Path(scratch, "erp"), settings.scaled(1000))
        workloads: dict[str, Callable[[int], Callable[[], float]]] = {
            "study": partial(on_tensor, native.measure, 1),
            "spline": partial(on_tensor, native.measure, 10),
            "jackknife": partial(on_tensor, native.jackknife, 4),
            "permute": partial(on_draws, native.permute, 40, 2),
            "bootstrap": partial(on_draws, native.bootstrap, 200, 1),
            "pointwise": on_points,
            "files": partial(on_files, Path(scratch)),
        }
        changes = [
            f"{change(prepare(1), prepare(10)):+.0%} in `{name}`"
            for name, prepare in workloads.items()
        ]
    figure = f"At ten times the size, the time of a waveform changes by {', '.join(changes)}."
    return [Note(figure, "at most +20%")]
