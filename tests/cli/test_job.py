"""What the frame of a run gives to every command."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from rlimits import allow_open_files
from support import (
    FAULTS,
    MEAN,
    command,
    levels,
    load_erp,
    needs_posix,
    refusal,
    run,
    write_erp,
    write_set,
    write_study,
)

SWAPPED = 'b.set: equations go by number, and channel 1 is "Pz", but "Cz" in a.set'


@pytest.mark.parametrize(
    "words",
    [
        f"measure {MEAN}",
        f"measure {MEAN} --single-trial",
        f"sme {MEAN} --draws 9",
        "transform -o t/",
    ],
)
def test_equations_warn_of_another_order_of_channels(words):
    for name, channels in (("a.set", ["Cz", "Pz"]), ("b.set", ["Pz", "Cz"])):
        write_set(name, levels([1, 7], [3, 9]), [1, 1], channels=channels)
    assert SWAPPED in run(words, "a.set b.set", ["--equation", "nch1 = ch1 - ch2"]).stderr


def test_no_output_replaces_a_file_of_equations():
    write_study([1])
    Path("e.erp").write_text("b1 = b1 * 2")
    refusal("transform s1.erp --bin-equations e.erp -o e.erp", code=2, naming=["replace an input"])


def test_no_output_replaces_the_samples_of_a_header():
    """ERPLAB's tables and BrainVision's samples both end in .dat."""
    for path in FAULTS.glob("09-blank-in-label.*"):
        shutil.copy(path, ".")
    request = "measure 09-blank-in-label.vhdr --measure mean --window 0:20 --baseline none"
    for output in ("09-blank-in-label.dat", "09-blank-in-label.vmrk --format csv"):
        refusal(request, "-o", output, code=2, naming=["replace an input"])


def test_locations_move_with_their_channels():
    places = {"Cz": 1.0, "Pz": -2.0}
    for name, labels in (("a.erp", ["Cz", "Pz"]), ("b.erp", ["Pz", "Cz"])):
        chanlocs = np.array([(x, places[x]) for x in labels], [("labels", object), ("X", object)])
        write_erp(name, levels([1, 2]), fields={"chanlocs": chanlocs})
    run("grand-average a.erp b.erp --jackknife -o g.erp")
    for name in ("g-0.erp", "g-1.erp", "g-2.erp"):
        assert {one.labels: one.X for one in load_erp(name).chanlocs} == places


@needs_posix
def test_a_late_failure_replaces_no_output():
    """The last output's link leads nowhere, which shows only once the others are whole."""
    study = write_study([1, 2, 3])
    run("grand-average --jackknife -o g.erp", study)
    Path("g-3.erp").unlink()
    Path("g-3.erp").symlink_to("nowhere/g.erp")
    before = {path: path.read_bytes() for path in Path().iterdir() if path.exists()}
    refusal("grand-average --jackknife --sem -o g.erp", study, naming=["g-3.erp", "be written"])
    assert {path: path.read_bytes() for path in Path().iterdir() if path.exists()} == before


def test_there_may_be_more_outputs_than_open_files():
    run("simulate --files 200 --channels 1 --events 4 -o many", preexec_fn=allow_open_files(128))
    assert sorted(path.name for path in Path("many").iterdir()) == sorted(
        [*(f"S{i + 1}.erp" for i in range(200)), "truth.csv"]
    )


@pytest.mark.parametrize("words", [f"measure {MEAN} --methods -o out.csv", "average -o out.erp"])
def test_text_that_cannot_be_printed_replaces_nothing(words):
    write_set("a.set", levels([1], [3]), [1, 1])
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(
            command(words, "a.set"), stdout=full, stderr=subprocess.PIPE, check=False
        )
    assert result.returncode == 1
    assert b"standard output cannot be written" in result.stderr
    assert list(Path().iterdir()) == [Path("a.set")]
