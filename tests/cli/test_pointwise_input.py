"""What pointwise says, and what it makes of neighbours and bad input."""

from pathlib import Path

import numpy as np
import pytest

from support import numbers, parse, refusal, run, smooth_noise, write_groups, write_people

CAP = ["Fz", "Cz", "Pz", "Oz", "T7", "T8"]
REQUEST = "--contrast 2-1 --window 20:200"
CLUSTER = f"{REQUEST} --correction cluster"


def study(channels=CAP, effect=20):
    data = smooth_noise(8, 2, len(channels))
    data[:, 1, :, 20:26] += effect
    return write_people(data, channels=channels, bins=["Frequent", "Rare"])


def said(*words):
    return run("pointwise", *words, "-o points.csv").stderr


def significant_clusters(*words):
    message = said(*words, CLUSTER, "--cluster-table clusters.csv")
    rows = parse(Path("clusters.csv").read_text())
    return sorted(row["channels"] for row in rows if float(row["p"]) <= 0.05), message


def test_neighbours_by_angle_from_standard_places():
    found, message = significant_clusters(study(), "--neighbors 45")
    assert found == ["Fz, Cz, Pz, Oz", "T7", "T8"]
    assert "at most 45° apart, by the standard places of their labels (3 pairs)" in message
    assert "neighbour of T7, T8" in message
    assert significant_clusters(study(), "--neighbours none")[0] == sorted(CAP)
    # Each channel's fourth nearest is at a right angle.
    assert "at most 108° apart" in said(study(), CLUSTER)


def test_a_caps_file_takes_the_place_of_labels():
    places = ["0 0 1", "0 1 0", "0 .1 1", "0 -1 0", "1 0 0", "1 0 .1"]
    Path("cap.sfp").write_text("".join(f"{a} {b}\n" for a, b in zip(CAP, places, strict=True)))
    found, message = significant_clusters(study(), "--locations cap.sfp --neighbors 10")
    assert found == ["Cz", "Fz, Pz", "Oz", "T7, T8"]
    assert "the locations in cap.sfp" in message


@pytest.mark.parametrize(
    "text",
    [
        "Fz,Cz\nCz,Pz\nT7,T8\n",
        "channel;neighbours\r\ncz;FZ;pz\r\n\r\nT8;T7;\r\nT7;T8\r\n",
        '# a comment\nCz: Fz Pz\n"T7"\t"T8"\nOz\n',
        'Cz,"Fz, Pz"\nT7 , T8',
        "1 2\n3\u00a02\n5 6\n",
    ],
)
def test_files_of_neighbours(text):
    Path("pairs.txt").write_text(text)
    found, message = significant_clusters(study(), "--neighbors pairs.txt")
    assert found == ["Fz, Cz, Pz", "Oz", "T7, T8"]
    assert "(3 pairs)" in message
    assert "no channel" not in message


def test_bad_neighbours():
    files = study()
    Path("pairs.txt").write_text("Fz,Cz\nCz,Pzz\n")
    assert 'no channel "Pzz"' in said(files, CLUSTER, "--neighbors pairs.txt")
    naming = ["pairs.txt", "replace an input"]
    refusal(
        "pointwise", files, CLUSTER, "--neighbors pairs.txt -o pairs.txt", code=2, naming=naming
    )
    for text, naming in [
        ("E1,E2", ["pairs.txt", "Cz,FCz"]),
        ("1,2\n2,9", ["line 2", "channel 9"]),
        ('"","from","to"\n"1","Cz","Pz"', ["line 2", "number the row"]),
    ]:
        Path("pairs.txt").write_text(text)
        refusal("pointwise", files, CLUSTER, "--neighbors pairs.txt", naming=naming)
    refusal(
        "pointwise",
        files,
        CLUSTER,
        "--neighbors absent.txt",
        naming=["absent.txt", "cannot be read"],
    )
    refusal("pointwise", files, CLUSTER, "--neighbors 400", code=2, naming=["400", "180"])


def test_channels_without_locations():
    files = study([*CAP, "Extra"])
    naming = ["s1.erp", "Extra", "--channels", "--locations", "--neighbors"]
    refusal("pointwise", files, CLUSTER, naming=naming)
    assert "differed" in said(files, CLUSTER, "--channels 1:6")
    assert "differed" in said(files, CLUSTER, "--channels Extra")
    assert "differed" in said(files, REQUEST)
    refusal("pointwise", study(CAP[:3]), CLUSTER, naming=["3 channels", "--neighbors 50"])


@pytest.mark.parametrize(("sample", "place"), [(22, "120 ms"), (3, "baseline")])
def test_missing_samples_are_refused_only_where_they_count(sample, place):
    data = smooth_noise(4, 2, 3)
    data[:, :, :, 35] = np.nan
    assert np.isfinite(
        numbers(parse(run("pointwise", write_people(data), REQUEST).stdout), "p")
    ).all()
    data[2, 0, 1, sample] = np.nan
    refusal("pointwise", write_people(data), REQUEST, naming=["s3.erp", "bin 1", "E2", place])


@pytest.mark.parametrize(
    ("words", "naming"),
    [
        ("--window 20:200", ["2 bins", "--contrast", "--anova", "--bins"]),
        ("--contrast 2-1", ["--window"]),
        ("--anova --bins 1 --window 20:200", ["two bins"]),
        (f"{REQUEST} --anova", ["--anova"]),
        ("--anova --window 20:200 --tail less", ["--tail"]),
        (f"{REQUEST} --channels Fz,Cz,Fz", ["Fz", "twice"]),
        (f"{REQUEST} --cluster-table clusters.csv", ["--correction cluster"]),
        (f"{CLUSTER} --threshold-p 5", ["0.05"]),
        (f"{REQUEST} --correction clustre", ["cluster"]),
        ("--contrast b1@Fz-b1@Pz --window 20:200", ["--equation"]),
    ],
)
def test_bad_requests(words, naming):
    refusal("pointwise", study(), words, code=2, naming=naming)


def test_bad_groups():
    files = study()
    refusal(
        "pointwise", files, REQUEST, write_groups(files, "abbbbbbb"), naming=['"a"', "1 ERPset"]
    )
    refusal("pointwise", files, REQUEST, write_groups(files, "aabbbccc"), naming=["3 groups"])


def test_warnings():
    files = study([*CAP, "VEOG"])
    assert "VEOG" in said(files, REQUEST)
    request = [files, REQUEST, "--channels 1:6"]
    assert "warning" not in said(*request, write_groups(files, "aaaabbbb"))
    assert "3 and 5 people" in said(*request, write_groups(files, "aaabbbbb"))
    assert "Welch's p is often far too small" in said(
        *request, write_groups(files, "aabbbbbb"), "--correction fdr"
    )
    assert "does not use --neighbors" in said(*request, "--neighbors 40")
    assert "bin 3 is a weighted sum" in said(files, "--window 0:99 --anova --equation b3=b2-b1")


def test_sentences_claim_only_what_the_test_licenses():
    files = study(["Pz"], effect=99)
    message = said(files, CLUSTER, "--threshold-p 0.0001")
    assert "Rare and Frequent differed (cluster p = .008); the cluster spanned about" in message
    assert "about 100 to 150 ms at Pz" in message
    assert "(Rare was more positive)" in message
    assert "does not show an effect at any one time or channel" in message
    assert "differed at 6 of 19 points (tmax-corrected p ≤ .01)" in said(
        files, REQUEST, "--alpha 0.01"
    )
    assert "did not differ significantly" in said(files, CLUSTER, "--alpha 0.001")
    assert "onset" not in Path("points.csv").read_text()


@pytest.mark.parametrize(
    ("people", "design", "least"),
    [
        (5, "--contrast 2-1", ".062"),
        (5, "--anova", ".062"),
        (8, "--bins 2 --draws 9", ".100"),
        (6, "--bins 2 --groups groups.csv", ".100"),
    ],
)
def test_a_test_that_could_find_nothing_says_so(people, design, least):
    files = study()[:people]
    write_groups(files, "abababab"[:people])
    assert f"no data could give a p below {least}" in said(files, "--window 20:200", design)
    assert "no data" not in said(study()[:6], REQUEST)


def test_no_cluster_gives_an_empty_table():
    message = said(study(effect=0), CLUSTER, "--threshold-p 1e-9 --cluster-table clusters.csv")
    assert "no point was extreme enough" in message
    assert Path("clusters.csv").read_text().count("\n") == 1


def test_the_methods_paragraph():
    text = run("pointwise", study(), CLUSTER, "--lowpass 20 --methods -o points.csv").stdout
    for part in [
        "8 ERPsets",
        "every sample from 20 to 200 ms",
        "20 Hz",
        "The baseline was the mean voltage from −100 to 0 ms",
        "114 points, Rare - Frequent was tested against zero by a t test (n = 8; two-tailed)",
        "beyond 2.365 (uncorrected p < .05)",
        "all 256 arrangements",
        "108°",
    ]:
        assert part in text
    assert "mean amplitude" not in text
