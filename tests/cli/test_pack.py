"""Packs, against the files that they were made from and against h5py."""

import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest

from erpss import write_average
from support import (
    DATA,
    IS_FOR_WINDOWS,
    MEAN,
    column,
    command,
    levels,
    load_erp,
    measure,
    numbers,
    refusal,
    run,
    smooth_noise,
    waveforms_of,
    write_erp,
    write_every_measure,
    write_table,
)

WAVES = smooth_noise(5, 3, 4)


@pytest.fixture
def study():
    """The second file has an empty bin, and the third its channels in another order."""
    waves = WAVES.copy()
    waves[1, 2] = 0
    labels = ["Fz", "Cz", "Pz", "Öz"]
    files = []
    for i, own in enumerate(waves):
        order = [1, 0, 2, 3] if i == 2 else [0, 1, 2, 3]
        options = {
            "channels": [labels[c] for c in order],
            "trials": [9, 10 + i, 0 if i == 1 else 7],
        }
        files.append(write_erp(f"s{i + 1}.erp", own[:, order], **options))
    assert "another order" in run("pack", files, "-o study.h5").stderr
    write_erp(files[2], waves[2], channels=labels, trials=[9, 12, 7])
    return files


def copy_as_version(version, path):
    """Without the seal, which only version 2 is known to have."""
    with h5py.File("study.h5") as pack, h5py.File(path, "w") as copy:
        for name in pack:
            copy[name] = pack[name][()]
        copy.attrs.update({**pack.attrs, "erpmeter_pack_version": np.int32(version)})


def test_h5py_reads_the_documented_layout(study):
    with h5py.File("study.h5") as pack:
        assert dict(pack.attrs) == {"erpmeter_pack_version": 2, "rate_hz": 100, "start_ms": -100}
        assert pack["waveforms"].id.get_offset() == 4096
        assert np.array_equal(pack["waveforms"], [waveforms_of(path) for path in study])
        assert np.array_equal(pack["times_ms"], np.arange(-100, 300, 10))
        assert list(pack["channel_labels"].asstr()) == ["Fz", "Cz", "Pz", "Öz"]
        assert list(pack["bin_labels"].asstr()) == ["B1", "B2", "B3"]
        assert list(pack["source_files"].asstr()) == list(map(str, study))
        assert pack["accepted_trials"][1].tolist() == [9, 11, 0]
        manual = (DATA.parents[1] / "docs/large-studies.md").read_text()
        assert [name for name in [*pack, *pack.attrs] if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    "request_",
    [
        "measure",
        "measure --bins 3,1 --channels öz,P --cluster P=Pz,Cz --format wide",
        "measure --bins 2 --channels Cz --include-latency",
        "measure --equation b4=b2-b1 --lowpass 20 --min-trials 8 --format csv",
        "jackknife",
        "jackknife --contrast 2-1 --groups table.csv",
        "permute --contrast 2-1 --channels Pz",
    ],
)
def test_a_pack_gives_the_output_of_its_files(study, request_):
    write_table("aabbb")
    expected = run(request_, study, write_every_measure()).stdout
    for path in study:
        path.unlink()
    assert run(request_, "study.h5", write_every_measure()).stdout == expected


@pytest.mark.parametrize("more", ["", "--keep-going"])
def test_an_array_has_the_tables_values(study, more):
    run("measure study.h5", write_every_measure(), more, "-o a.npy")
    expected = numbers(measure(study, write_every_measure())).reshape(5, -1, 3, 4).swapaxes(0, 1)
    assert np.isnan(expected[:, 1, 2]).all()
    assert np.array_equal(np.load("a.npy"), expected, equal_nan=True)
    refusal("measure study.h5 --strict -o a.npy", MEAN, naming=["s2.erp", "channel Fz"])


def test_packs_and_files_mix(study):
    run("pack", study[:2], "-o a.h5")
    write_erp(study[2], WAVES[2, :, ::-1], channels=["Öz", "Pz", "Cz", "Fz"], trials=[9, 12, 7])
    run("pack", study[2:4], "-o b.HDF5")
    mixed = ["a.h5", "b.HDF5", study[4]]
    assert run("jackknife", mixed, MEAN).stdout == run("jackknife study.h5", MEAN).stdout
    run("pack", mixed, "-o again.h5")
    assert Path("again.h5").read_bytes() == Path("study.h5").read_bytes()
    refusal("jackknife a.h5 ./a.h5", MEAN, naming=["twice"])


def test_float32_measures_the_rounded_samples(study):
    run("pack study.h5 --float32 -o half.h5")
    for path in study:
        rounded = waveforms_of(path).astype(np.float32).astype(float)
        write_erp(path, rounded, trials=[1, 1, rounded[2].any()])
    for request in ("measure", "measure --cluster P=1,2", "jackknife"):
        ours, theirs = (
            run(request, files, write_every_measure(), "--format wide-csv").stdout.splitlines()[1:]
            for files in ("half.h5", study)
        )
        assert ours == theirs


def test_other_commands_take_packs(study):
    run("grand-average study.h5 --weighted -o a.erp")
    run("grand-average", study, "--weighted -o b.erp")
    assert np.array_equal(waveforms_of("a.erp"), waveforms_of("b.erp"))
    run("convert study.h5 -o unpacked/")
    assert np.array_equal(waveforms_of("unpacked/s4.erp"), WAVES[3])
    assert column(json.loads(run("info study.h5 --json").stdout), "erpset") == [
        path.stem for path in study
    ]
    refusal("transform study.h5 --lowpass 20 -o ./", code=2, naming=["s1.erp", "replace"])
    refusal("sme study.h5", MEAN, naming=["s1.erp in study.h5", "averaged already"])


def test_merps_counts_survive():
    write_average("a.avg", smooth_noise(1, 2) * 100, pp10uv=333, presam=100)
    run("pack a.avg --float32 -o a.h5")
    request = [*MEAN.split(), "--convention", "merp"]
    assert measure("a.h5", request) == measure("a.avg", request)


def test_files_that_do_not_fit_are_refused_or_skipped(study):
    odd = write_erp("odd.erp", levels([1]))
    refusal("pack", study[0], odd, "-o new.h5", naming=["odd.erp", "1 channel"])
    assert not Path("new.h5").exists()
    said = run("pack", odd.with_stem("absent"), study, odd, "--keep-going -o new.h5", code=1).stderr
    assert "skipped absent.erp: cannot be read" in said
    assert "skipped odd.erp: it has 1 channel" in said
    assert Path("new.h5").read_bytes() == Path("study.h5").read_bytes()
    refusal("pack", study, "-o new.erp", code=2, naming=["study.h5"])
    refusal("pack study.h5 -o study.h5", code=2, naming=["replace an input"])


@pytest.mark.parametrize("version", [1, 2])
def test_a_pack_of_each_version_opens(version):
    rows = measure(DATA / f"packs/version-{version}.h5", MEAN)
    assert numbers(rows).tolist() == list(range(1, 13))
    assert column(rows, "file")[::4] == ["s1.erp", "s2.erp", "Zoë 3.erp"]
    assert column(rows, "channel_label")[:2] == ["Cz", "Pz"]
    assert [(row["bin_label"], row["trials"]) for row in rows[:4:2]] == [
        ("Frequent", "80"),
        ("Rare", "20"),
    ]


@pytest.mark.parametrize(
    ("name", "options", "naming"),
    [
        ("waveforms", {"data": WAVES, "compression": "gzip"}, "compression"),
        ("waveforms", {"data": WAVES.astype(">f8")}, "float64"),
        ("waveforms", {"data": WAVES[0]}, "waveforms"),
        ("waveforms", {"data": WAVES[:4]}, "source_files"),
        ("waveforms", {"shape": (1, 1, 10**6, 1), "dtype": float}, "limit is 100000"),
        ("times_ms", {"data": np.zeros(40)}, "increase"),
        ("bin_labels", {"shape": (3,), "dtype": "S1000000000"}, "claims more"),
        ("channel_kinds", {"data": [0, 0, 0, 9]}, "channel_kinds"),
    ],
)
def test_a_pack_that_was_changed_is_refused(study, name, options, naming):
    copy_as_version(1, "old.h5")
    for path, cause in (("old.h5", naming), ("study.h5", "edited")):
        with h5py.File(path, "r+") as pack:
            del pack[name]
            pack.create_dataset(name, **options)
        refusal("measure", path, MEAN, naming=[path, cause])


def test_files_that_are_no_usable_pack(study):
    Path("cut.h5").write_bytes(Path("study.h5").read_bytes()[:9000])
    refusal("measure cut.h5", MEAN, naming=["cut.h5", "not a whole"])
    result = run("measure cut.h5 s1.erp --keep-going", MEAN, code=1)
    assert "skipped cut.h5" in result.stderr
    assert len(result.stdout.splitlines()) == 13
    refusal("measure", shutil.copy("study.h5", "study.dat"), MEAN, naming=["end in .h5"])
    h5py.File("other.h5", "w").close()
    refusal("measure other.h5", MEAN, naming=["not a pack"])
    copy_as_version(3, "later.h5")
    refusal("measure later.h5", MEAN, naming=["version 3", "newer"])


def test_a_pack_keeps_each_persons_locations():
    files = [write_erp(f"s{k}.erp", WAVES[k, :, :2], fields=located(k)) for k in (1, 2)]
    run("pack", files, "-o study.h5")
    run("convert study.h5 -o out/")
    for k in (1, 2):
        assert [one.X for one in load_erp(f"out/s{k}.erp").chanlocs] == [k, 10 * k]


def located(x):
    rows = [("Fz", float(x), 0.0, 1.0), ("Pz", 10.0 * x, 0.0, 1.0)]
    return {"chanlocs": np.array(rows, [(name, object) for name in ("labels", "X", "Y", "Z")])}


def test_a_run_checks_what_it_reads_and_verify_checks_all(study):
    assert "checksums of 5 ERPsets are right" in run("info study.h5 --verify").stdout
    described = run("info study.h5").stdout
    assert all(path.name in described for path in study)
    damaged = bytearray(Path("study.h5").read_bytes())
    damaged[4096 + 8 * 40 * 3 + 6] ^= 4  # the first person's fourth channel
    Path("study.h5").write_bytes(damaged)
    assert measure("study.h5", MEAN, "--channels Fz") == measure(study, MEAN, "--channels Fz")
    assert run("info study.h5").stdout == described
    for request in (f"measure {MEAN}", f"jackknife {MEAN} --channels 4", "info --verify"):
        refusal(request, "study.h5", naming=["s1.erp in study.h5", "bin 1 at Öz", "checksum"])
    assert "no checksums" in run("info --verify", DATA / "packs/version-1.h5").stderr


def test_every_flipped_bit_is_refused_or_changes_nothing(study):
    whole = Path("study.h5").read_bytes()
    request = ("measure", MEAN, "--baseline all --format csv")
    expected = run(*request, "study.h5").stdout.splitlines()[1:]
    flips = np.random.default_rng(17).integers(8 * len(whole), size=100 if IS_FOR_WINDOWS else 1000)
    for i, bit in enumerate(flips):
        changed = bytearray(whole)
        changed[bit // 8] ^= 1 << bit % 8
        Path(f"flip{i}.h5").write_bytes(changed)

    def outcome(i):
        return subprocess.run(command(*request, f"flip{i}.h5"), capture_output=True, check=False)

    with ThreadPoolExecutor(2) as pool:
        for i, result in enumerate(pool.map(outcome, range(len(flips)))):
            if result.returncode == 0:
                assert result.stdout.decode().splitlines()[1:] == expected, i
            else:
                assert (result.returncode, result.stdout) == (1, b""), i
                assert f"flip{i}.h5".encode() in result.stderr
