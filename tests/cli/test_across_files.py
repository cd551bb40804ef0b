"""Each check of one input against the others, through every command that takes several."""

import shutil

import numpy as np
import pytest

from support import (
    FAULTS,
    LATE_MEAN,
    MEAN,
    column,
    levels,
    load_erp,
    measure,
    numbers,
    refusal,
    run,
    smooth_noise,
    table,
    write_erp,
    write_set,
    write_study,
)

AVERAGING = {
    "jackknife": f"jackknife {MEAN}",
    "permute": f"permute {MEAN} --contrast a-b --draws 99",
    "pointwise": "pointwise --window 100:200 --bins 2 --correction fdr",
    "grand-average": "grand-average -o out.erp",
    "pack": "pack -o out.h5",
}
GROUPS = AVERAGING | {"sme": f"sme {MEAN} --draws 9", "average": "average -o out.erp"}
COMMANDS = GROUPS | {
    "measure": f"measure {MEAN}",
    "wide": f"measure {MEAN} --format wide",
    "single-trial": f"measure {MEAN} --single-trial",
    "transform": "transform --remove-dc -o out/",
    "convert": "convert -o out.erp",
}
WITH_EQUATIONS = ["measure", "wide", "single-trial", "transform", "sme"]
NOISE = smooth_noise(2, 4, 2)


def epoched(name, person=0, types="aabb", channels=("Fz", "Cz")):
    return write_set(name, NOISE[person], list(types), channels=list(channels))


def averaged(name, person=0, bins="ab", **options):
    return write_erp(name, NOISE[person, :2], bins=list(bins), **options)


def first_and(**options):
    return [epoched("s1.set"), epoched("s2.set", 1, **options)]


# The inputs and options, the commands that it concerns, their exit code, and what they must say.
CHECKS = {
    "order of channels": (
        lambda: first_and(channels=["Cz", "Fz"]),
        [*AVERAGING, "average", "convert"],
        0,
        ["s2.set", "channels are in another order", "s1.set"],
    ),
    "channels by number": (
        lambda: [*first_and(channels=["Cz", "Fz"]), "--equation=nch1=ch1-ch2"],
        WITH_EQUATIONS,
        0,
        ["s2.set", 'equations go by number, and channel 1 is "Cz"'],
    ),
    "order of bins": (
        lambda: [averaged("s1.erp"), averaged("s2.erp", 1, "ba")],
        [*AVERAGING, "wide"],
        0,
        ["s2.erp", "bins are in another order", "s1.erp"],
    ),
    "bins by number": (
        lambda: [*first_and(types="bbcc"), "--equation=nb1=b1-b2"],
        ["measure", "wide", "transform", "sme"],
        0,
        ["s2.set", 'equations go by number, and bin 1 is "b"'],
    ),
    "mixed by position": (
        lambda: [averaged("s1.erp"), averaged("s2.erp", 1, "ba"), "--ignore-labels"],
        AVERAGING,
        0,
        ["s2.erp", "mixes it with another bin"],
    ),
    "missing condition": (
        lambda: first_and(types="bbbb"),
        AVERAGING,
        1,
        ["s2.set", "--events a,b"],
    ),
    "named condition": (
        lambda: [*first_and(types="bbbb"), "--events=a,b"],
        [name for name in COMMANDS if name != "average"],
        0,
        ["s2.set", '"a", so its bin is empty'],
    ),
    "no such condition": (
        lambda: [*first_and(), "--events=x,y"],
        [name for name in COMMANDS if name != "permute"],
        1,
        ["s1.set", 'event "x"; '],
    ),
    "copy": (
        lambda: [*first_and(), shutil.copy("s1.set", "s3.set")],
        GROUPS,
        0,
        ["s3.set: it holds the same data as s1.set"],
    ),
    "packed too": (
        lambda: [run("pack --float32", first_and(), "-o all.h5").args[-1], "s2.set"],
        AVERAGING,
        0,
        ["s2.set: it holds the same data as s2.set in all.h5"],
    ),
    "grand average": (
        lambda: [run("grand-average", first_and(), "-o ga.erp").args[-1], "s1.set"],
        AVERAGING,
        0,
        ["ga.erp: it is a grand average"],
    ),
}


@pytest.mark.parametrize(
    ("check", "name"), [(check, name) for check, row in CHECKS.items() for name in row[1]]
)
def test_every_command_makes_every_check(check, name):
    inputs, _, code, naming = CHECKS[check]
    lines = run(COMMANDS[name], inputs(), code=code).stderr.splitlines()
    assert any(all(word in line for word in naming) for line in lines), lines


@pytest.mark.parametrize("name", COMMANDS)
def test_files_that_agree_get_no_warning(name):
    shuffle = "--shuffle trials" if name == "permute" else ""
    assert "warning" not in run(COMMANDS[name], first_and(), shuffle).stderr


def test_people_who_share_a_waveform_are_no_copies():
    files = write_study([[1, 5], [2, 5], [3, 5]])
    assert run("grand-average", files, "-o ga.erp").stderr == ""


def test_erplabs_grand_average_is_known():
    average = FAULTS.parent / "erplab/2-grand"
    assert "grand average" in run("jackknife", average, MEAN, "--keep-going").stderr


@pytest.mark.parametrize(
    ("study", "by_number", "by_label"),
    [
        ("01-channel-order", "nch1 = ch1 - ch2", "nch1 = Cz - Pz"),
        ("01-bin-order", "nb1 = b1 - b2", "nb1 = Rare - Frequent"),
    ],
)
def test_labels_in_equations_follow_each_files_order(study, by_number, by_label):
    warning = run("transform", FAULTS / study, ["--equation", by_number], "-o a/").stderr
    assert "s2-ave.fif: equations go by number" in warning
    assert run("transform", FAULTS / study, ["--equation", by_label], "-o b/").stderr == ""
    assert numbers(measure("b", LATE_MEAN)) == pytest.approx([6, 6])


def test_bins_in_another_order_are_matched_by_label():
    study = FAULTS / "01-bin-order"
    rows = table("jackknife", study, LATE_MEAN, "--contrast rare-frequent")
    assert numbers(rows, "estimate") == pytest.approx([6])
    run("pack", study, "-o study.h5")
    assert numbers(measure("study.h5", LATE_MEAN)) == pytest.approx([10, 4, 10, 4])


def test_ignoring_labels_is_not_advised_where_it_would_mix_conditions():
    files = [averaged("s1.erp"), averaged("s2.erp", 1, ["b", "other"])]
    assert "--ignore-labels" not in refusal("jackknife", files, MEAN, naming=["s2.erp", "order"])


def test_erplabs_bins_are_pooled_by_label():
    def binned(name, labels, values):
        events = np.array(
            [("x", 0, 1), ("x", 0, 2)],
            [(f, object) for f in ("eventtype", "eventlatency", "eventbini")],
        )
        bdf = np.array([(label,) for label in labels], [("description", object)])
        fields = {"epoch": events, "EVENTLIST": {"bdf": bdf}}
        return write_set(name, levels(*[[value] for value in values]), "xx", fields=fields)

    run("average", binned("a.set", "ab", [1, 10]), binned("b.set", "ba", [20, 3]), "-o s.erp")
    assert numbers(measure("s.erp", MEAN)).tolist() == [2, 15]
    rows = table("permute a.set b.set", MEAN, "--contrast b-a")
    assert numbers(rows, "estimate").tolist() == [13]


def test_a_declared_condition_keeps_its_place():
    run("transform", FAULTS / "03-no-errors", ["--equation", "nb1 = b2 - b1"], "-o out/")
    assert column(measure("out", LATE_MEAN), "status") == ["ok", "empty-bin"]
    run("grand-average", FAULTS / "03-no-errors", "-o ga.erp")
    assert column(measure("ga.erp", LATE_MEAN), "bin_label") == ["error", "go", "nogo"]


def test_two_numberings_of_mnes_epochs_get_a_warning():
    request = ("sme", FAULTS / "04-order-epo.fif", LATE_MEAN, "--draws 9 --contrast")
    assert "deviant, standard in a file" in run(*request, "2-1").stderr
    assert numbers(table(*request, "2-1")) == pytest.approx([-8])
    assert run(*request, "deviant-standard").stderr == ""


def test_locations_move_with_their_channels():
    def located(*labels):
        rows = [(label, 1.0 if label == "Fz" else -1.0, 0.0, 1.0) for label in labels]
        return {"chanlocs": np.array(rows, [(name, object) for name in ("labels", "X", "Y", "Z")])}

    averaged("s1.erp", fields=located("Fz", "Pz"))
    averaged("s2.erp", 1, fields=located("Pz", "Fz"))
    run("grand-average s1.erp s2.erp --jackknife -o g.erp")
    assert [(one.labels, one.X) for one in load_erp("g-1.erp").chanlocs] == [("Fz", 1), ("Pz", -1)]
