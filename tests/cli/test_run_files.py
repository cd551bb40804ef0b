"""--save-run, run and history. tests/api/run_file_test.cpp tries every option."""

import os
import shutil
from pathlib import Path

import pytest

from support import (
    DATA,
    MEAN,
    column,
    load_erp,
    needs_posix,
    numbers,
    parse,
    refusal,
    run,
    table,
    write_study,
)

TEST = f"permute {MEAN} --groups groups.csv --draws 5 --seed 3 -o p.csv --view p.html"


@pytest.fixture
def lab(monkeypatch):
    """A study with a list and a table of groups, and a saved run of it."""
    Path("lab/lists").mkdir(parents=True)
    with monkeypatch.context() as inside:
        inside.chdir("lab")
        write_study([1, 2, 4, 8, 16, 32])
        Path("lists/all.txt").write_text("".join(f"s{i}.erp\n" for i in range(1, 7)))
        rows = [f"s{i},{'ab'[i > 3]}\n" for i in range(1, 7)]
        Path("groups.csv").write_text("".join(["file,group\n", *rows]))
        run(TEST, "--list lists/all.txt --save-run runs/p.toml")
    return Path("lab")


def take(folder, *names):
    contents = [Path(folder, name).read_bytes() for name in names]
    for name in names:
        Path(folder, name).unlink()
    return contents


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def test_a_moved_study_gives_the_same_bytes_from_any_folder(lab):
    first = take(lab, "p.csv", "p.html")
    assert numbers(parse(first[0].decode()), "estimate") == pytest.approx([7 / 3 - 56 / 3])
    moved = lab.rename("a lab")
    Path("link.toml").symlink_to(moved / "runs/p.toml")
    # Files of the same names in the current folder must not be taken for the run's.
    write_study([0] * 6)
    Path("groups.csv").write_text("nothing")
    for folder, path in ((".", moved / "runs/p.toml"), (moved / "runs", "p.toml")):
        run("run", [path], cwd=folder)
        assert take(moved, "p.csv", "p.html") == first
    run("run link.toml")
    assert take(moved, "p.csv") == first[:1]


def test_tables_name_the_files_as_they_were_first_given(lab):
    first = run("measure ./s2.erp ../lab/s1.erp", MEAN, "--format csv --save-run m.toml", cwd=lab)
    assert column(parse(first.stdout), "file") == ["./s2.erp", "../lab/s1.erp"]
    assert run("run lab/m.toml").stdout == first.stdout


def test_options_override_the_file_and_their_paths_start_here(lab):
    before = [(lab / name).read_bytes() for name in ("p.csv", "p.html")]
    run("run lab/runs/p.toml --draws 7 --window 150:200 -o mine.csv")
    (row,) = parse(Path("mine.csv").read_text())
    assert (row["draws"], row["seed"], row["window_start_ms"]) == ("7", "3", "150")
    assert take(lab, "p.csv", "p.html") == before

    files = [f"--files lab/s{i}.erp" for i in (1, 2, 5, 6)]
    run("run lab/runs/p.toml", *files)
    assert numbers(parse((lab / "p.csv").read_text()), "estimate") == pytest.approx([1.5 - 24])
    assert f"erpmeter run lab/runs/p.toml {files[0]}" in (lab / "p.html").read_text()


@pytest.mark.parametrize(
    ("words", "naming"),
    [
        ("--drwas 5", ['unknown option "--drwas"']),
        ("--draws", ["--draws"]),
        ("--float32", ["options that follow", "float32"]),
        ("--measure rms", ["--measure cannot replace"]),
        ("lab/s1.erp", ["lab/s1.erp", "--files"]),
    ],
)
def test_a_bad_override_is_named(lab, words, naming):
    refusal("run lab/runs/p.toml", words, code=2, naming=naming)


def test_a_copy_whose_paths_lead_to_the_original_says_so(lab):
    run("info lab/s1.erp --save-run lab/info.toml")
    shutil.copytree(lab, "copy")
    assert 'it was saved in "lab"' in run("run copy/info.toml").stderr
    assert run("run lab/info.toml").stderr == ""
    assert "saved in" not in run("run copy/runs/p.toml").stderr


def test_a_run_file_outlives_its_plan_and_equations():
    write_study([[1, 4]])
    Path("e.txt").write_text("b3 = b2 - b1\n")
    Path("p.toml").write_text('[[measure]]\nmeasure="mean"\nwindow=[100,200]\nbins=3\n')
    run("measure s1.erp --plan p.toml --bin-equations e.txt --save-run r.toml")
    take(".", "p.toml", "e.txt")
    assert list(numbers(table("run r.toml"))) == [3]


def test_one_can_be_typed():
    write_study([[1, 4], [2, 7]])
    keys = (
        'command = "jackknife"\nfiles = ["s1.erp", "s2.erp"]\nCONTRAST = [2, 1]\nkeep_going = false'
    )
    Path("r.toml").write_text(f'{keys}\nmeasure = "mean"\nwindow = [100, 200]\n')
    assert list(numbers(table("run r.toml"), "estimate")) == [4]


@pytest.mark.parametrize(
    ("old", "new", "code", "naming"),
    [
        ("draws =", "drwas =", 2, ["line 9", '"drwas"', 'did you mean "draws"']),
        ("draws = 5", "min_trials = 70", 2, ["min-trials has no effect", "change it there"]),
        ("interp = 1", "seed = 4", 2, ["seed", "above the first [[measure]]"]),
        ('"p.csv"', r'"out\tests.csv"', 2, ["control character", "write / for"]),
        ('"p.csv"', r'"C:\Users\p.csv"', 2, ["Users", "write / for"]),
        ("interp =", "interpolate =", 2, ['"interpolate"']),
        ("draws = 5", 'draws = "five"', 2, ['draws "five"']),
        ("draws = 5", "strict = 'maybe'", 2, ['strict "maybe" is not true or false']),
        ("version = 1", "version = 2\nnew = 1", 1, ["version 2", "newer"]),
        ('"permute"', '"permutate"', 2, ['did you mean "permute"']),
        ('"permute"', '"pack"', 2, ["pack measures nothing"]),
        ('command = "permute"', "", 2, ["no command", "--plan"]),
        ('folder = ".."', 'folder = "gone"', 1, ["runs/gone", "no folder"]),
        (
            '".."  # where the paths below start, seen from this file\nsaved-in = "runs"',
            '"."',
            1,
            ["start in", "lab/runs", "lists/all.txt"],
        ),
        ("groups.csv", "gruops.csv", 1, ["gruops.csv", "cannot be read"]),
        ("p.html", "/dev/null/p.html", 1, ["/dev/null", "cannot be"]),
        ('view = "p.html"', 'save-plan = "runs/p.toml"', 2, ["would replace an input"]),
    ],
)
def test_a_fault_is_named_and_nothing_is_written(lab, old, new, code, naming):
    saved = lab / "runs/p.toml"
    assert old in saved.read_text()
    saved.write_text(saved.read_text().replace(old, new))
    take(lab, "p.csv")
    before = everything()
    refusal("run", saved, code=code, naming=[str(saved), *naming])
    assert everything() == before


def test_a_missing_input_leaves_no_folder_behind():
    run("transform", write_study([1, 2]), "--lowpass 20 -o new/ --save-run r.toml")
    shutil.rmtree("new")
    take(".", "s2.erp")
    refusal("run r.toml", naming=["r.toml", "s2.erp", "cannot be read"])
    assert not Path("new").exists()


def test_plans_and_run_files_are_told_apart(lab):
    refusal("measure lab --plan lab/runs/p.toml", code=2, naming=["run file", "erpmeter run"])
    refusal("info lab --save-run lab/s1.erp", code=2, naming=["TOML"])
    Path("loop.toml").write_text('command = "run"\nrun-file = "loop.toml"')
    refusal("run loop.toml", code=2, naming=["cannot name another"])


@needs_posix
def test_a_name_that_toml_cannot_hold_is_refused():
    name = write_study([1])[0].rename(os.fsdecode(b"M\xfcller.erp"))
    refusal("measure", name, MEAN, "--save-run r.toml", code=2, naming=["Müller.erp", "UTF-8"])


@pytest.mark.parametrize(
    ("words", "lacking"),
    [
        ("permute --contrast 2-1 --draws 9", "--contrast and --draws"),
        ("measure --criterion all --epochs odd --threads 1", "--criterion and --epochs"),
        ("permute --draws 10000 --precision 2", None),
    ],
)
def test_a_saved_plan_says_what_it_lacks(words, lacking):
    epochs = DATA / "erplab/1-average"
    result = run(words, epochs / "setA.set", epochs / "setB.set", MEAN, "--save-plan p.toml")
    advice = f"p.toml: a plan cannot hold {lacking}; to repeat the whole analysis, use --save-run"
    assert (advice in result.stderr) if lacking else ("plan" not in result.stderr)


def test_history_lists_the_steps_in_order():
    write_study([1, 2])
    run("grand-average s1.erp s2.erp --sem -o g.erp")
    run("transform g.erp --lowpass 20 -o f.erp")
    steps = [line.split(": ")[1] for line in run("history f.erp").stdout.splitlines()]
    assert steps == [
        "erpmeter grand-average s1.erp s2.erp --sem -o g.erp",
        "erpmeter transform g.erp --lowpass 20 --order 2 --design butter -o f.erp",
    ]
    both = run("history s1.erp g.erp")
    assert both.stdout.startswith("s1.erp\ng.erp\n  % erpmeter")
    assert "s1.erp: it records no history" in both.stderr
    erplabs = DATA / "erplab/1-average/A_good.erp"
    assert run("history", erplabs).stdout.splitlines() == [
        x.strip() for x in load_erp(erplabs).history
    ]
