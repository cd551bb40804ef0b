"""What only a Windows program can ask. A Python for Windows runs this, with only pytest."""

import _winapi
import csv
import io
import json
import os
import shutil
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build/windows/bin"
MEAN = "--measure mean --window 300:600 --channels 1 --bins 1 --format csv"
WRITING = [
    f"measure study {MEAN} -o out/a.csv",
    f"measure study {MEAN} -o out/a.csv --append",
    "measure study --measure mean --window 300:600 -o out/a.xlsx",
    "grand-average study -o out/a.erp",
    "pack study -o out/a.h5",
]
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def command(words, *whole, program="erpmeter"):
    return [PROGRAMS / f"{program}.exe", *words.split(), *whole]


def run(*words, code=0, **options):
    result = subprocess.run(command(*words, **options), input=b"", capture_output=True, check=False)
    assert result.returncode == code, result.stderr
    return (result.stderr if code else result.stdout).decode()


def column(name, *words):
    return [row[name] for row in csv.DictReader(io.StringIO(run(*words)))]


def contents():
    """Apart from the study."""
    paths = [path for path in Path().rglob("*") if "study" not in path.parts]
    return {path: path.is_file() and path.read_bytes() for path in paths}


def on_share(path):
    whole = str(path.absolute())
    return Path(rf"\\localhost\{whole[0]}${whole[2:]}")


@contextmanager
def held_open(path, access, sharing):
    handle = _winapi.CreateFile(str(path), access, sharing, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


def as_by_excel(path):
    """It lets others only read."""
    return held_open(path, _winapi.GENERIC_READ | _winapi.GENERIC_WRITE, 1)


@pytest.fixture(autouse=True)
def _study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    run("simulate --files 3 --channels 2 -o study")


def test_a_path_in_each_of_its_spellings():
    values = column("value", f"measure study {MEAN}")
    assert len(set(values)) == 3
    whole = Path("study").absolute()
    share = on_share(whole)
    spellings = [".\\study\\", "STUDY", whole, whole.as_posix(), share, share.as_posix()]
    for path in [*spellings, rf"\\?\{whole}", f"{whole.drive}study"]:
        assert column("value", f"measure {MEAN}", path) == values, path


def test_tables_name_files_with_slashes():
    assert column("file", f"measure {MEAN}", r"study\S2.erp") == ["study/S2.erp"]


@pytest.mark.parametrize("name", ["Žofie", "Παύλος", "研究 🧠", "a&b (1) [x] 100%"])
def test_any_letters_in_a_name(name):
    run("convert study/S1.erp -o", rf"{name}\{name}.erp")
    assert column("file", f"measure {MEAN}", name) == [f"{name}/{name}.erp"]


@pytest.mark.parametrize("words", WRITING)
def test_writing_on_a_share(words):
    *start, output = words.replace(" --append", "").split()
    for _ in range(2):
        run(" ".join(start), on_share(Path("far", output)))
    run(words)
    assert Path("far", output).stat().st_size >= Path(output).stat().st_size > 0
    assert [path.name for path in Path("far/out").iterdir() if path.suffix == ".tmp"] == []


@pytest.mark.parametrize("pattern", [r"study\*.erp", r"STUDY\s?.ERP", r"st*\S[1-3].erp"])
def test_wildcards_are_expanded(pattern):
    files = column("file", f"measure {MEAN}", pattern)
    assert [Path(file).name for file in files] == ["S1.erp", "S2.erp", "S3.erp"]


def test_merp_expands_wildcards_and_ends_lines_as_on_linux():
    shutil.copyfile(ROOT / "tests/data/released/ae9b81d/given/s.avg", "s.avg")
    for channel in "01":
        Path(f"{channel}.mcf").write_text(f"file s.avg\nmeana 0 {channel} s.avg 0 100\n")
    printed = run("-d *.mcf", program="merp")
    assert printed == run("-d 0.mcf 1.mcf", program="merp")
    assert (printed.count("\n"), printed.count("\r")) == (2, 0)


def test_one_file_under_two_names_is_noticed():
    assert "given twice" in run(rf"jackknife study\S1.erp STUDY\s1.ERP {MEAN}", code=1)
    Path("list.csv").write_text("study\\S2.erp\n")
    assert "replace an input" in run(f"measure --list list.csv {MEAN} -o LIST.CSV", code=2)
    assert "two outputs" in run(f"measure study {MEAN} -o a.html --view A.HTML", code=2)


@pytest.mark.parametrize("words", WRITING)
def test_an_output_that_excel_holds_open(words):
    run(words)
    before = contents()
    (output,) = Path("out").iterdir()
    with as_by_excel(output):
        message = run(words, code=1)
    assert f"{output.as_posix()}: it is open in another program, such as Excel" in message
    assert contents() == before
    run(words)


def test_no_output_is_replaced_if_one_cannot_be():
    """A reader that shares everything shows only when the file is to be replaced."""
    words = "measure study --measure mean --view b.html -o a.csv --window"
    run(words, "0:100")
    before = contents()
    for path in ("a.csv", "b.html"):
        with held_open(path, _winapi.GENERIC_READ, 7):
            assert f"{path}: it is open in another program" in run(words, "0:200", code=1)
        assert contents() == before


def test_an_input_that_excel_holds_open_is_read():
    Path("list.csv").write_text("study\\S2.erp\n")
    with as_by_excel("list.csv"):
        assert column("file", f"measure --list list.csv {MEAN}") == ["study/S2.erp"]
    with held_open("list.csv", _winapi.GENERIC_READ, 0):
        assert "holds it open" in run(f"measure --list list.csv {MEAN}", code=1)


@pytest.mark.parametrize("name", ["p3_300:600.csv", "what?.csv", "a.csv.", "new /a.csv"])
def test_a_name_that_windows_would_change(name):
    before = contents()
    assert "on Windows, a name cannot" in run(f"measure study {MEAN} -o", name, code=1)
    assert contents() == before


@pytest.mark.parametrize("name", ["nul.csv", r"new\NUL.xlsx", "con.csv"])
def test_a_name_that_stands_for_a_device(name):
    before = contents()
    assert "for a device" in run("measure study --measure mean --window 0:100 -o", name, code=1)
    assert contents() == before


def test_a_read_only_output_stays():
    Path("a.csv").write_text("old")
    Path("a.csv").chmod(0o444)
    assert "a.csv: it is read-only" in run(f"measure study {MEAN} -o a.csv", code=1)
    Path("a.csv").chmod(0o666)
    assert Path("a.csv").read_text() == "old"


def test_a_drives_colon_names_no_column():
    table = Path("people.csv").absolute()
    words = f"jackknife study {MEAN} --groups"
    assert f"{table.as_posix()}: cannot be read" in run(words, table, code=1)
    table.write_text("file,age\nS1,1\n")
    assert 'no column "group"' in run(words, f"{table}:group", code=1)


def test_a_file_that_notepad_has_named():
    Path("p3.toml.txt").touch()
    assert "there is p3.toml.txt" in run("measure study --plan p3.toml", code=1)


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        (rf'measure ".\study\" {MEAN}', "leave out that last"),
        (rf'measure {MEAN} "study\"', "leave out that last"),
        (r'transform study --lowpass 30 -o "new results\" --quiet', "leave out that last"),
        (f"measure study {MEAN} --label 'P3'", "single quotes"),
        ("measure study --measure mean --window='[300 600]'", "single quotes"),
        ("measure study \\", "one long line"),
    ],
)
def test_quotes_that_windows_reads_otherwise(typed, remedy):
    line = f'"{PROGRAMS / "erpmeter.exe"}" {typed}'
    result = subprocess.run(line, input=b"", capture_output=True, check=False)
    assert (result.returncode, remedy in result.stderr.decode()) == (2, True)


def test_habits_of_other_shells(monkeypatch):
    monkeypatch.setenv("USERPROFILE", str(Path("study").absolute()))
    assert column("erpset", f"measure {MEAN}", r"~\S2.erp") == ["S2"]
    assert run("measure /?") == run("measure --help")
    assert column("label", f"measure study/S1.erp {MEAN} --label", 'a "b" c') == ['a "b" c']


def test_nul_discards():
    before = contents()
    assert run(f"measure study {MEAN} -o NUL") == ""
    assert contents() == before


def test_a_closed_pipe_ends_the_run_quietly():
    before = contents()
    reader, writer = os.pipe()
    os.close(reader)
    words = command(f"measure study {MEAN} --view a.html")
    result = subprocess.run(words, input=b"", stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (result.returncode, result.stderr) == (141, b"")
    assert contents() == before


def test_runs_that_append_take_turns():
    runs = [subprocess.Popen(command(WRITING[1]), **PIPES) for _ in range(6)]
    assert [(process.communicate()[1], process.returncode) for process in runs] == [(b"", 0)] * 6
    assert Path("out/a.csv").read_bytes().count(b"\n") == 1 + 6 * 3
    assert list(Path("out").iterdir()) == [Path("out/a.csv")]


def in_own_console(script, *arguments):
    """What the script prints. Its console has the code page of western Europe."""
    start = (
        "import ctypes, subprocess, sys\nk = ctypes.windll.kernel32\nk.SetConsoleOutputCP(850)\n"
    )
    result = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", start + script, *arguments],
        input="",
        capture_output=True,
        encoding="utf-8",
        creationflags=subprocess.CREATE_NO_WINDOW,
        check=False,
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


SHOW_ON_SCREEN = """
import _winapi, msvcrt
handle = _winapi.CreateFile("CONOUT$", 0xC0000000, 3, 0, _winapi.OPEN_EXISTING, 0, 0)
screen = msvcrt.open_osfhandle(handle, 0)
subprocess.call(sys.argv[1:], stdout=screen, stderr=screen)
text, count = ctypes.create_unicode_buffer(4001), ctypes.c_ulong()
k.ReadConsoleOutputCharacterW(ctypes.c_void_p(handle), text, 4000, 0, ctypes.byref(count))
print(text.value, k.GetConsoleOutputCP())
"""


@pytest.mark.parametrize(
    ("words", "shown"),
    [(f"measure study/S1.erp {MEAN}", "µV"), ("info Žofie.erp", "erpmeter: Žofie.erp: cannot")],
)
def test_the_console_shows_every_letter_and_keeps_its_code_page(words, shown):
    screen = in_own_console(SHOW_ON_SCREEN, *command(words))
    assert shown in screen
    assert screen.split()[-1] == "850"


# It waits for a staging file, which shows that the run is under way.
INTERRUPT = """
import pathlib, signal, time
k.SetConsoleCtrlHandler(None, False)
signal.signal(signal.SIGINT, signal.SIG_IGN)
process = subprocess.Popen(sys.argv[2:])
while process.poll() is None and not any(pathlib.Path("out").rglob(".erpmeter-*")):
    time.sleep(0.01)
time.sleep(0.2)
process.kill() if sys.argv[1] == "kill" else k.GenerateConsoleCtrlEvent(0, 0)
print(process.wait(60))
"""


@pytest.mark.parametrize(
    ("ending", "output", "code"),
    [("ctrl-c", "a.csv", 0xC000013A), ("ctrl-c", "new/a.xlsx", 0xC000013A), ("kill", "a.csv", 1)],
)
def test_an_interrupted_run_leaves_everything_as_it_was(ending, output, code):
    run(WRITING[0])
    run("simulate --files 40 --channels 2 -o study --overwrite")
    before = contents()
    endless = "permute study --measure mean --window 0:100 --contrast 2-1 --draws 10000000000 -o"
    assert int(in_own_console(INTERRUPT, ending, *command(endless, f"out/{output}"))) == code
    assert contents() == before


@contextmanager
def served(folder, program="erpmeter-gui", words=""):
    arguments = command(f"{words} --no-browser", folder, program=program)
    with subprocess.Popen(arguments, **PIPES) as process:
        try:
            origin, token = process.stdout.readline().decode().strip().split("/#token=")

            def ask(route, **request):
                headers = {"Origin": origin, "X-Erpmeter-Token": token}
                sent = urllib.request.Request(
                    f"{origin}/api/{route}", json.dumps(request).encode(), headers
                )
                return json.load(direct.open(sent))

            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"<title>erpmeter" in direct.open(origin).read()
            yield ask
            ask("quit")
            assert process.wait(60) == 0
        finally:
            process.kill()


@pytest.mark.parametrize(("program", "words"), [("erpmeter-gui", ""), ("erpmeter", "gui")])
def test_the_front_end_serves_its_page_and_keeps_to_its_folder(program, words):
    study = Path("study").resolve()
    with served("STUDY", program, words) as ask:
        assert ask("hello")["folders"] == [study.as_posix()]
        for spelling in (str(study), str(study).upper()):
            assert "S1.erp" in ask("folder", folder=spelling)["files"]
        for path in (
            r"..\a.txt",
            r"new\..\..\a.txt",
            r"\a.txt",
            "CON",
            str(on_share(Path("a.txt"))),
        ):
            with pytest.raises(urllib.error.HTTPError, match="403"):
                ask("save-text", folder=str(study), path=path, text="")
    assert contents() == {Path("tmp"): False}
