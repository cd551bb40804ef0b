"""From .erp files to a tidy CSV with SciPy and NumPy, a process for each core.

usage: python -m bench.peers.with_loadmat FOLDER OUTPUT PROCESSES
"""

import sys
from multiprocessing import Pool
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from bench.peers.grid import make_grid
from bench.peers.with_numpy import measure_block

NAMES = (
    "mean",
    "area",
    "peak-amplitude",
    "peak-latency",
    "fractional-area-latency",
    "fractional-peak-latency",
)


def rows_of(path: Path) -> str:
    erp = loadmat(path)["ERP"][0, 0]
    times = erp["times"].ravel().astype(np.float64)
    waveforms = np.ascontiguousarray(erp["bindata"].transpose(2, 0, 1)).reshape(-1, len(times))
    scores = measure_block(waveforms, times, make_grid(times, 1))
    starts = [
        f"{path},{erp['erpname'][0]},{b + 1},{bin_label[0]},{c + 1},{label[0]}"
        for b, bin_label in enumerate(erp["bindescr"][0])
        for c, label in enumerate(erp["chanlocs"]["labels"][0])
    ]
    return "".join(
        f"{start},{name},{value!r}\n"
        for name, values in zip(NAMES, scores.tolist(), strict=True)
        for start, value in zip(starts, values, strict=True)
    )


def main(folder: str, output: str, processes: str) -> None:
    paths = sorted(Path(folder).glob("*.erp"), key=lambda path: int(path.stem[1:]))
    with Pool(int(processes)) as pool, Path(output).open("w") as table:
        table.write("file,erpset,bin,bin_label,channel,channel_label,measure,value\n")
        table.writelines(pool.imap(rows_of, paths, chunksize=4))


if __name__ == "__main__":
    main(*sys.argv[1:])
