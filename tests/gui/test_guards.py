"""Each guard of the server, tried on the test's own server and files."""

import gzip
import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from firefox import when_written
from gui_server import settings_of
from support import PROGRAM, ROOT, contents_of, refusal, run

MEAN = {"measure": "mean", "window": "300:600"}
OUTSIDE = "outside the folders that erpmeter gui was started on"


@pytest.fixture
def outside(home, study):
    """Its name starts like that of the folder that is allowed."""
    return shutil.copytree(study, home.with_name("home2"))


def test_it_listens_on_loopback_alone(server):
    sockets = [
        line.split()
        for table in ("tcp", "tcp6")
        if Path("/proc/net", table).exists()
        for line in Path("/proc/net", table).read_text().splitlines()
    ]
    port = f":{server.port:04X}"
    listening = [one[1] for one in sockets if one[1].endswith(port) and one[3] == "0A"]
    assert listening == [f"0100007F{port}"]


def test_each_server_has_its_own_port_and_token(start):
    first, second = start("--no-browser"), start("--no-browser")
    token = first.headers["X-Erpmeter-Token"]
    assert re.fullmatch("[0-9a-f]{32}", token)
    assert second.send("/api/hello", X_Erpmeter_Token=token)[0] == 403


def test_every_route_needs_the_token_host_and_origin(server):
    sources = "".join(path.read_text() for path in (ROOT / "gui/web").rglob("*.js"))
    routes = set(re.findall(r'(?:ask|start)\(\s*"([a-z-]+)"', sources))
    assert {"run", "save-text", "quit"} <= routes
    token = server.headers["X-Erpmeter-Token"]
    foreign = f"example.invalid:{server.port}"
    wrongs = [
        *({"X_Erpmeter_Token": one} for one in (None, "", token[:-1], token + "0", "0" * 32)),
        *({"Origin": one} for one in (None, "null", "http://127.0.0.1", f"http://{foreign}")),
        {"Origin": f"https://{server.host}"},
        {"Host": foreign},
        {"Host": foreign, "Origin": f"http://{foreign}"},
    ]
    for route in routes:
        ((status, text),) = {server.send(f"/api/{route}", None, **one) for one in wrongs}
        assert (status, "not allowed" in text) == (403, True)
    assert server.send(f"/api/hello?token={token}", None, X_Erpmeter_Token=None)[0] == 403
    assert server.send("/api/hello", None, "OPTIONS", Origin=f"http://{foreign}")[0] == 403
    assert server.send("/api/hello")[0] == 200


def test_the_page_alone_is_open_and_tells_nothing(server):
    status, page = server.send("/", None, "GET", Origin=None, X_Erpmeter_Token=None)
    assert status == 200
    assert server.headers["X-Erpmeter-Token"] not in page
    assert str(server.home) not in page
    assert server.send("/", None, "GET", Host=f"example.invalid:{server.port}")[0] == 403
    assert server.send("/../home2/S1.erp", None, "GET")[0] == 404


def test_browsing_keeps_to_the_folder(server, home, outside):
    (home / "door").symlink_to(outside)
    (home / "inner").symlink_to(home / "study")
    (home / ".hidden").mkdir()
    assert sorted(server.ask("folder")["folders"]) == ["inner", "study"]
    server.ask("folder", 403, folder=f"{outside}\0")
    server.ask("run", 403, folder=f"{outside}\0", command="info", settings=[])
    for folder in (outside, home / "..", home / "door", home / "study/../../home2"):
        assert OUTSIDE in server.ask("folder", 403, folder=folder)["error"]
        assert (
            OUTSIDE in server.ask("run", 403, folder=folder, command="info", settings=[])["error"]
        )
    for path in ("../home2/truth.csv", "door/truth.csv", str(outside / "truth.csv")):
        for route in ("read-text", "read-pipeline", "save-text"):
            assert OUTSIDE in server.ask(route, 403, path=path, text="", mayReplace=True)["error"]
    assert contents_of(outside) == contents_of(home / "study")


def test_named_folders_take_the_place_of_home(start, home, study, outside):
    server = start("--no-browser", study, outside)
    assert server.ask("hello")["folders"] == [str(study), str(outside)]
    assert "S1.erp" in server.ask("folder", folder=outside)["files"]
    assert OUTSIDE in server.ask("folder", 403, folder=home)["error"]
    refusal("gui --no-browser nowhere", code=2, naming=["nowhere", "no such folder"])


def test_runs_read_nothing_outside(server, home, study, outside):
    (home / "door").symlink_to(outside)
    (home / "linked").mkdir()
    (home / "linked/S1.erp").symlink_to(outside / "S1.erp")
    (home / "list.txt").write_text(f"{outside}/S1.erp\n")
    (outside / "lines.txt").write_text("b3 = b2 - b1\n")
    (home / "plan.toml").write_text(
        f'[[measure]]\nmeasure="mean"\nwindow="0:99"\nbin-equations="{outside}/lines.txt"'
    )
    (home / "run.toml").write_text(f'command="info"\nfolder="{outside}"\nfiles="S1.erp"')
    run("pack", study, "-o", outside / "study.h5")
    for files in ("../home2", "door", "door/S1.erp", "linked", "door/*.erp", "door/study.h5"):
        assert OUTSIDE in server.run("measure", files=files, keep_going="true", **MEAN)["error"]
        assert OUTSIDE in server.open(files=files)["error"]
    assert OUTSIDE in server.run("measure", list="list.txt", **MEAN)["error"]
    assert OUTSIDE in server.run("measure", files="study", plan="plan.toml")["error"]
    assert OUTSIDE in server.run("measure", files="study", groups="door/truth.csv", **MEAN)["error"]
    assert OUTSIDE in server.run("run", run_file="run.toml")["error"]


@pytest.mark.parametrize("ending", ["eeg", "vmrk"])
def test_a_recordings_other_files_must_be_inside_too(server, home, ending):
    run("simulate --raw --files 1 --channels 2 --events 10 -o", home)
    moved = (home / f"S1.{ending}").rename(home.parent / f"S1.{ending}")
    (home / moved.name).symlink_to(moved)
    assert OUTSIDE in server.run("info", files="S1.vhdr")["error"]


def test_runs_write_nothing_outside(server, home, outside):
    (home / "door").symlink_to(outside)
    (home / "dangling.csv").symlink_to(outside / "new.csv")
    before = contents_of(outside)
    for path in (
        *("../home2/new.csv", "door/truth.csv", "door/new/new.csv", "dangling.csv", "/dev/stdout"),
        *("missing/../door/new.csv", "../made/../home/new.csv"),
    ):
        assert OUTSIDE in server.run("measure", files="study", output=path, **MEAN)["error"]
    assert OUTSIDE in server.run("measure", files="study", view="door/a.html", **MEAN)["error"]
    assert OUTSIDE in server.run("simulate", output="door/more")["error"]
    assert contents_of(outside) == before
    assert sorted(path.name for path in home.parent.iterdir()) == ["home", "home2", "scratch"]
    assert [path for path in outside.iterdir() if path.is_dir()] == []


def test_a_pipe_does_not_stop_it(server, home):
    os.mkfifo(home / "S1.erp")
    assert "pipe" in server.run("measure", files="S1.erp", **MEAN)["error"]


def test_a_run_asks_before_it_replaces(server, home, study):
    for name in ("p3.csv", "p3.toml"):
        (home / name).write_text("mine")
    options = {"files": "study", "output": "p3.csv", "save_plan": "p3.toml", **MEAN}
    first = server.run("measure", **options)["mayReplace"]
    assert server.ask("replace", file="another.csv", all=True)["mayReplace"] == first
    second = server.wait(server.ask("replace", file=first, all=False))["mayReplace"]
    assert {first, second} == {"p3.csv", "p3.toml"}
    assert "under way" in server.ask("run", 409, command="info", settings=[])["error"]
    assert server.wait(server.ask("cancel"))["isCancelled"]
    assert (home / "p3.csv").read_text() == (home / "p3.toml").read_text() == "mine"
    assert server.ask("hello")["history"] == []

    server.run("measure", **options)
    assert "result" in server.wait(server.ask("replace", file=first, all=True))
    assert (home / "p3.csv").read_text().startswith("file,")
    assert "mayReplace" in server.run("measure", **options)


def test_so_does_the_saving_of_each_person(server, home):
    run("simulate --raw --files 2 --channels 4 --events 20 -o", home / "raw")
    options = {"files": "raw", "pipeline": "raw/p3.pipeline.toml", "output": "out"}
    assert server.run("process", **options)["result"]["outputs"] == ["out/S1.erp", "out/S2.erp"]
    assert server.run("process", **options)["mayReplace"] == "out/S1.erp"


def test_text_replaces_only_text_and_only_when_allowed(server, home, study):
    server.ask("save-text", path="bins.txt", text="old")
    server.ask("save-text", path="bins.txt", text="old")
    assert "exists already" in server.ask("save-text", 409, path="bins.txt", text="new")["error"]
    assert (home / "bins.txt").read_text() == "old"
    server.ask("save-text", path="bins.txt", text="new", mayReplace=True)
    assert (home / "bins.txt").read_text() == "new"
    erpset = (study / "S1.erp").read_bytes()
    answer = server.ask("save-text", 400, path="study/S1.erp", text="new", mayReplace=True)
    assert "other than text" in answer["error"]
    assert (study / "S1.erp").read_bytes() == erpset


def test_bad_requests_leave_it_running(server):
    for body in ("", "{", "[]", "null", '{"folder": 3}', "[" * 100_000, b'{"folder": "\xff"}'):
        for route in ("folder", "run", "preview", "measure", "result", "pipeline-text"):
            assert server.send(f"/api/{route}", body)[0] == 400
    assert server.send("/api/" + "x" * 8000, None)[0] == 404
    assert server.send("/api/result", '{"number": -1}')[0] == 404
    assert server.send("/", None, "GET", Range="bytes=" + "9" * 8000 + "-")[0] in (200, 416)
    assert server.send("/", None, "GET", Range="bytes=" + "0-1," * 2000 + "0-1")[0] in (200, 416)
    assert server.send("/", None, "GET", Range="bytes=99999999-")[0] == 200
    assert "unknown command" in server.run("no such")["error"]
    answer = server.ask("filter", 400, settings=settings_of(rate="1e300", lowpass="-1"))
    assert "cutoff -1" in answer["error"]
    assert b" 200 " not in server.send_bytes(b"\x00\xff nonsense\r\n\r\n")


def test_requests_have_a_size_limit(server):
    head = "POST /api/hello HTTP/1.1\r\n" + "".join(
        f"{name}: {value}\r\n" for name, value in server.headers.items()
    )
    assert b" 413 " in server.send_bytes(f"{head}Content-Length: 5000000\r\n\r\n".encode())
    assert b" 400 " in server.send_bytes(f"{head}Transfer-Encoding: chunked\r\n\r\n".encode())
    long_head = head + "X: y\r\n" * 10_000 + "Content-Length: 2\r\n\r\n{}"
    assert b" 200 " not in server.send_bytes(long_head.encode())
    packed = gzip.compress(b"{}")
    zipped = f"{head}Content-Encoding: gzip\r\nContent-Length: {len(packed)}\r\n\r\n"
    assert b" 200 " not in server.send_bytes(zipped.encode() + packed)
    assert server.send("/api/hello", json.dumps({"text": "x" * 4_000_000}))[0] == 200


def test_the_browser_gets_the_address_unless_it_is_declined(start, tmp_path):
    opener = tmp_path / "xdg-open"
    opener.write_text(f'#!/bin/sh\necho "$#:$1" >> {tmp_path}/opened\n')
    opener.chmod(0o755)
    start("--no-browser", environment={"PATH": str(tmp_path)}).ask("hello")
    server = start(environment={"PATH": str(tmp_path)})
    assert when_written(tmp_path, "opened").read_text() == f"1:{server.address}\n"


def test_a_signal_that_ends_it_removes_its_temporary_files(server, study):
    server.run("measure", files="study", **MEAN)
    (private,) = server.scratch.iterdir()
    assert private.stat().st_mode & 0o777 == 0o700
    assert list(private.iterdir()) != []
    server.process.send_signal(signal.SIGTERM)
    assert server.process.wait(60) == -signal.SIGTERM
    assert not private.exists()


def test_the_other_commands_do_not_load_the_server():
    def libraries(program):
        return subprocess.run(["ldd", program], capture_output=True, text=True, check=True).stdout

    assert "httplib" in libraries(PROGRAM.with_name("erpmeter-gui"))
    assert not re.search("httplib|libssl|brotli", libraries(PROGRAM))
