"""A short, seeded run of libFuzzer on each parser. scripts/fuzz makes it a long one."""

import os
import subprocess
from pathlib import Path

import pytest

from erpss import write_average
from seeds import SEEDS, write_short_recording
from support import BUILD, HAS_SANITIZER, ROOT, smooth_noise, write_erp

SECONDS = os.environ.get("ERPMETER_FUZZ_SECONDS")


@pytest.mark.skipif(not HAS_SANITIZER, reason="only that build has the fuzzer")
@pytest.mark.parametrize("make_seeds", SEEDS, ids=lambda function: function.__name__)
def test_fuzzing(make_seeds):
    parser = make_seeds.__name__
    kept = ROOT / "build/fuzz" / parser if SECONDS else Path("kept")
    for folder in (kept / "corpus", Path("seeds")):
        folder.mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(make_seeds()):
        Path("seeds", str(i)).write_bytes(seed)
    for i, name in enumerate("abc"):
        write_erp(f"{name}.erp", smooth_noise(3, 4, 8)[i])
    write_average("s.avg", smooth_noise(2, 2) * 10, presam=100)
    write_short_recording()

    length = [f"-max_total_time={SECONDS}"] if SECONDS else ["-runs=2000", "-seed=1"]
    limits = ["-timeout=10", "-malloc_limit_mb=512", "-close_fd_mask=3"]
    command = [BUILD / "bin/fuzz", *length, *limits, f"-artifact_prefix={kept}/"]
    with (kept / "log").open("w") as log:
        environment = os.environ | {"ERPMETER_PARSER": parser}
        code = subprocess.call([*command, kept / "corpus", "seeds"], env=environment, stderr=log)
    report = (kept / "log").read_text(errors="replace")
    assert code == 0, report[-6000:]
    assert "DONE" in report
