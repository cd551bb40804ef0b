"""ERPsets as MATLAB, Octave and old ERPLABs store them; folders and lists; damaged files."""

import json
import random
import re
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from foreign_files import big_endian_file
from support import (
    GRAND,
    MEAN,
    SHARED,
    column,
    command,
    erp_fields,
    levels,
    load_erp,
    measure,
    needs_posix,
    needs_real_files,
    numbers,
    parse,
    refusal,
    run,
    write_erp,
)


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("dtype", ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"])
def test_every_number_type_is_read(dtype, compress):
    file = write_erp("a.mat", levels([1, 2], [3, 100]).astype(dtype), compress=compress)
    assert list(numbers(measure(file, MEAN))) == [1, 2, 3, 100]


@pytest.mark.parametrize("compress", [False, True])
def test_a_big_endian_file_with_doubles_stored_as_int16(compress):
    header, erp = big_endian_file()
    if compress:
        stream = zlib.compress(erp, 0)
        erp = struct.pack(">II", 15, len(stream)) + stream
    Path("a.erp").write_bytes(header + erp)
    (row,) = measure("a.erp", MEAN)
    assert (row["erpset"], row["channel_label"], row["value"]) == ("Zö", "Ch1", "2.5")
    assert row["trials"] == "NaN"


def test_the_earliest_field_names():
    erp = erp_fields(levels([7], [0]))
    erp |= {"binavg": erp.pop("bindata"), "setname": "old", "numavgbin": [12, 0]}
    del erp["ntrials"]
    savemat("a.mat", {"other": 1, "ERP": erp})
    rows = measure("a.mat", MEAN)
    assert [(row["erpset"], row["value"], row["trials"]) for row in rows] == [
        ("old", "7", "12"),
        ("old", "NaN", "0"),
    ]


def test_spectra_are_not_called_microvolts_or_milliseconds():
    file = write_erp("a.erp", levels([1]), fields={"datatype": "TFFT"})
    assert column(measure(file, "--measure peak-latency --window 0:99"), "unit") == ["Hz"]
    refusal("measure", file, "--measure lobe-area --window 9", naming=["spectra"])


@pytest.mark.parametrize(
    ("fields", "naming"),
    [
        ({"nchan": 3}, ["nchan", "3", "2 channels"]),
        ({"nbin": 2}, ["nbin"]),
        ({"times": np.arange(39)}, ["times", "39", "40"]),
        ({"times": np.zeros(40)}, ["increase"]),
        ({"bindescr": np.array(["a", "b"], object)}, ["bindescr"]),
        ({"bindata": np.ones((2, 40)) * 1j}, ["real numbers"]),
        ({"bindata": np.zeros((0, 0))}, ["no samples"]),
        ({"srate": -1.0}, ["rate"]),
    ],
)
def test_an_inconsistent_erpset_is_refused(fields, naming):
    file = write_erp("a.erp", levels([1, 2]), fields=fields)
    refusal("measure", file, MEAN, naming=["a.erp", *naming])


def test_files_that_hold_no_erpset():
    savemat("eeg.mat", {"EEG": {"data": 1}, "x": 2})
    refusal("measure eeg.mat", MEAN, naming=["eeg.mat", "EEG, x", "ERP"])
    Path("names.txt").write_text("a.erp\n")
    refusal("measure names.txt", MEAN, naming=["names.txt", "--list"])
    refusal("measure absent.erp", MEAN, naming=["absent.erp", "No such file"])
    refusal("measure .", MEAN, naming=["no ERPset"])
    refusal("measure", MEAN, code=2, naming=["no ERPset"])


def test_truncation_and_a_wrong_checksum_are_noticed():
    whole = (GRAND / "s1.erp").read_bytes()
    causes = {b"": "empty", whole[:128]: "holds no ERPset"}
    causes |= {whole[:size]: "truncated" for size in (60, 131, 140, 9000, len(whole) - 1)}
    for at in (9000, -2):
        causes[whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]] = "checksum"
    for contents, cause in causes.items():
        Path("bad.erp").write_bytes(contents)
        refusal("measure bad.erp", MEAN, naming=["bad.erp", cause])


@pytest.mark.parametrize("action", [f"measure {MEAN}", "info"])
def test_random_damage_never_crashes(action):
    whole = write_erp("a.erp", levels([1, 2], [3, 4]).astype("u1"), compress=False).read_bytes()
    generator = random.Random(1)
    for i in range(600):
        contents = bytearray(whole)
        for _ in range(generator.randint(1, 3)):
            contents[generator.randrange(128, len(whole))] = generator.choice([0, 1, 14, 127, 255])
        Path(f"damaged{i}.erp").write_bytes(contents)
    result = subprocess.run(command(action, ". --keep-going"), capture_output=True, check=False)
    assert result.returncode == 1
    assert all(line.startswith(b"erpmeter: ") for line in result.stderr.splitlines())
    *lines, summary = result.stderr.splitlines()
    assert [line for line in lines if not re.search(rb"damaged\d+\.erp: ", line)] == []
    skipped = sum(line.startswith(b"erpmeter: skipped ") for line in lines)
    assert summary == b"erpmeter: skipped %d of 601 files" % skipped


def test_keep_going_lists_what_it_skips():
    Path("S1.erp").write_text("junk")
    write_erp("S2.erp", levels([2]))
    Path("S3.erp").touch()
    write_erp("S10.erp", levels([10]))
    refusal("measure .", MEAN, naming=["S1.erp", "not an ERPset"])
    result = run("measure . --keep-going --quiet -o out.npy", MEAN, code=1)
    assert np.load("out.npy").tolist() == [[[[2]], [[10]]]]
    assert [name in result.stderr for name in ("S1.erp", "S2.erp", "S3.erp")] == [True, False, True]


def test_a_folder_gives_its_erpsets_in_natural_order():
    for name in ["S10.erp", "s2.ERP", "S1.mat", ".erp", "._S10.erp"]:
        write_erp(name, levels([1]))
    savemat("scores.mat", {"ERP_MEASURES": 1})
    files = column(measure(".", MEAN), "file")
    assert files == ["./.erp", "./S1.mat", "./s2.ERP", "./S10.erp"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_lists_as_people_save_them(encoding, line_end):
    Path("study").mkdir()
    for level, name in enumerate(["study/José 1.erp", "study/b.erp", "study/c.erp"]):
        write_erp(name, levels([level]))
    lines = ["# people", "", '"C:\\Lab data\\c.erp"', " study/José 1.erp\t", "b.erp", ""]
    Path("study/list.txt").write_bytes(line_end.join(lines).encode(encoding))
    result = run("measure --list study/list.txt --format csv", MEAN)
    assert list(numbers(parse(result.stdout))) == [2, 0, 1]
    assert "beside the list" in result.stderr


@needs_posix
def test_a_list_from_a_system_that_ignores_case_and_decomposes_accents():
    Path("my study/Zoë").mkdir(parents=True)
    path = write_erp("my study/Zoë/S 1.erp", levels([1]))
    Path("my study/list.txt").write_text('"/Users/me/zoe\u0308/s 1.ERP";;\n', encoding="utf-8")
    result = run("measure --list", ["my study/list.txt"], MEAN, "--format csv")
    assert str(path) in result.stdout
    assert "beside the list" in result.stderr
    write_erp("my study/Zoë/s 1.erp", levels([2]))
    refusal("measure --list", ["my study/list.txt"], MEAN, naming=["s 1.ERP", "cannot be read"])


def test_a_title_in_a_list_is_named():
    Path("list.txt").write_text(f"My people\n{write_erp('a.erp', levels([1]))}\n")
    refusal("measure --list list.txt", MEAN, naming=["list.txt", '"My people"', "title"])


def test_two_foreign_paths_never_become_one_file():
    write_erp("avg.erp", levels([1]))
    Path("list.txt").write_text("D:\\S1\\avg.erp\nD:\\S2\\avg.erp\n")
    refusal("measure --list list.txt", MEAN, naming=["list.txt", "S1", "S2"])


@needs_real_files
def test_info_agrees_with_scipy_on_real_files():
    folder = SHARED / "data/erpsets"
    result = run("info --json --keep-going", folder, code=1)
    assert "dummy.erp: the ERPset has no samples" in result.stderr
    descriptions = json.loads(result.stdout)
    assert len(descriptions) == 5
    for info in descriptions:
        erp = load_erp(info["file"])
        assert column(info["channels"], "label") == [site.labels for site in erp.chanlocs]
        assert column(info["bins"], "accepted") == list(erp.ntrials.accepted)
        assert (info["rate_hz"], info["end_ms"]) == (erp.srate, erp.times[-1])


def test_times_that_look_like_seconds_are_refused():
    def warnings(options):
        return run("measure", GRAND / "s1.erp", "--measure mean", options).stderr

    request = ("measure", GRAND / "s1.erp", "--measure mean")
    refusal(*request, "--window 0.3:0.6", naming=["seconds", "300:600"])
    refusal(*request, "--window 300:400 --baseline=-0.2:0", naming=["seconds", "-200:0"])
    assert "-500" in warnings("--window 300:400 --baseline=-500:0")
    assert "seconds" not in warnings("--window 300:301 --baseline 0:0")
