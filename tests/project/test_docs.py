"""The manual's examples run as they are shown, on simulated files of the names that they use."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import mne
import numpy as np
import pytest

from erpss import write_average
from foreign_files import write_brainvision
from manual import TUTORIALS, examples, follow, shown_in, without_scripts
from octave import octave
from open_mpi import ENVIRONMENT, MPIRUN
from support import PROGRAM, ROOT, needs_bindings, run, write_set

REFERENCE = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
PAGES = [*REFERENCE, *TUTORIALS]
# Those of CMake, Open MPI, Slurm and our scripts.
OTHER_OPTIONS = """--build --component --install --prefix --preset --target --allow-run-as-root
    --bind-to --oversubscribe --cpus-per-task --mem --nodes --ntasks-per-node --time --benchmark
    --save --serve"""


def pages_with(language):
    pages = [page for page in REFERENCE if examples(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def evoked():
    return mne.EvokedArray(np.ones((2, 100)), mne.create_info(["Cz", "Pz"], 100, "eeg"), -0.2)


@pytest.fixture
def readers_files():
    run("simulate --files 8 -o study")
    for name in ("S1.erp", "S2.erp"):
        shutil.copy(f"study/{name}", name)
    run("simulate --raw --files 2 --channels 4 --events 20 -o raw")
    Path("p3.pipeline.toml").write_text(examples(ROOT / "docs/pipelines.md", "toml")[0])
    Path("rt.pipeline.toml").write_text(examples(ROOT / "docs/events.md", "toml")[0])
    for topic in ("artifacts", "ica"):
        steps = examples(ROOT / f"docs/{topic}.md", "toml")[0]
        Path(f"{topic}.pipeline.toml").write_text(steps)
    Path("bins.txt").write_text(examples(ROOT / "docs/events.md", "")[0])
    Path("subjects.txt").write_text("S1.erp\nS2.erp\n")
    Path("p3.toml").write_text(examples(ROOT / "docs/command-line.md", "toml")[0])
    Path("choices.toml").write_text(examples(ROOT / "docs/multiverse.md", "toml")[0])
    Path("windows.csv").write_text(examples(ROOT / "docs/windows.md", "csv")[0])
    Path("n2pc.txt").write_text(examples(ROOT / "docs/transforms.md", "")[0])
    Path("p3.mcf").write_text(examples(ROOT / "docs/merp.md", "")[0])
    random = np.random.default_rng(1)
    for name in ("s01.nrm", "s02.nrm"):
        write_average(name, random.normal(0, 50, (2, 23, 256)), presam=100)
    for folder in ("epochs", "evokeds"):
        Path(folder).mkdir()
    for name in ("S1.set", "epochs/S1.set", "epochs/S2.set"):
        write_set(name, random.normal(size=(8, 2, 90)), [1, 2] * 4, channels=["Pz", "PO7"])
    for name in ("sub-01-ave.fif", "evokeds/sub-01-ave.fif"):
        evoked().save(name)
    write_brainvision(np.ones((30, 2)), "Averaged=YES", ["Time 0,,3,1,0"])
    for name in ("rare", "frequent"):
        for extension in ("vhdr", "vmrk", "eeg"):
            shutil.copy(f"s.{extension}", f"{name}.{extension}")


@pages_with("sh")
def test_commands(page, readers_files):
    lines = without_scripts("".join(examples(page, "sh")))
    # Open MPI stands in for Slurm.
    script = f'srun() {{ mpirun {MPIRUN} -n 2 "${{@:2}}"; }}\n{lines}'
    path = {"PATH": f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(
        ["bash", "-ec", script],
        env=ENVIRONMENT | path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout
    shown = "".join(examples(page, "output")).splitlines()
    assert [line for line in shown if line not in result.stdout.splitlines()] == []


@needs_bindings
@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.name)
def test_a_tutorial_prints_what_it_shows(page, tmp_path):
    assert len(shown_in(page)) > 5
    assert follow(page, home=tmp_path) == shown_in(page)


def test_the_page_of_options_is_that_of_the_table():
    printed = subprocess.check_output([PROGRAM.with_name("options_page")], text=True)
    assert (ROOT / "docs/options.md").read_text() == printed, "renew it as its first lines say"


def test_every_option_that_is_named_exists():
    def options_in(text):
        return set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text))

    helps = (ROOT / "docs/options.md").read_text() + run("--help").stdout + run("gui --help").stdout
    known = options_in(helps + OTHER_OPTIONS)
    assert [
        (page.name, name) for page in PAGES for name in options_in(page.read_text()) - known
    ] == []


def test_the_citation_names_this_version():
    version = run("--version").stdout.split()[-1]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_run_file_of_version_1(readers_files):
    Path("typed.toml").write_text(examples(ROOT / "docs/run-files.md", "toml")[0])
    typed = run("permute study/ --contrast 2-1 --draws 2000 --measure mean --window 300:600")
    run("run typed.toml")
    assert Path("p3_tests.csv").read_text() == typed.stdout


@needs_bindings
@pages_with("python")
def test_python(page, readers_files):
    names = {"evokeds": [evoked(), evoked()]}
    exec("".join(examples(page, "python")), names)
    assert names["scores"].values.shape == (1, 2, 2)


@needs_bindings
@pages_with("matlab")
def test_matlab(page, readers_files):
    given = """load('S1.erp', '-mat'); ALLERP = repmat(ERP, 1, 20);
        EEG.data = ERP.bindata; EEG.times = ERP.times;"""
    result = octave(given + "\n" + "".join(examples(page, "matlab")))
    assert result.returncode == 0, result.stderr
    assert Path("p3.txt").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, f"{target}#{anchor}"
