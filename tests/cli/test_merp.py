"""The merp program."""

import subprocess
from pathlib import Path

import numpy as np
import pytest

from erpss import merp, write_average
from support import PROGRAM, SHARED, measure, needs_real_files, numbers

REAL = SHARED / "data/erpss"
RAMP = [[np.arange(256), -np.arange(256)]]


@needs_real_files
def test_real_output_is_reproduced():
    outputs = sorted(REAL.glob("*.dat"))
    assert len(outputs) == 10
    for path in outputs:
        result = merp("-d", f"{path.stem}.mcf", cwd=REAL)
        assert result.stdout == path.read_text(), path
        assert ("lpk - no local maximum." in result.stderr) == ("softerrors" in path.name), path
    assert merp("long_output.mcf", cwd=REAL).stdout == (REAL / "long_output.txt").read_text()


@needs_real_files
@pytest.mark.parametrize(
    ("name", "message", "line"),
    [
        ("baseline_caughterror", "bad baseline interval", 9),
        ("files_nochans_wildcard_bad", "no channels command before $", 2),
        ("filterspec_harderror", "unknown command filter", 4),
    ],
)
def test_real_command_files_with_errors(name, message, line):
    result = merp("-d", f"{name}.mcf", cwd=REAL, code=1)
    assert result.stderr.startswith(f"merp - {message}.\nError at line {line} of {name}.mcf\n")


@needs_real_files
def test_erpmeter_gives_merps_numbers_under_its_convention():
    files = REAL / "calstest.x.avg", REAL / "calstest.x.nrm"
    expected = np.loadtxt(REAL / "typical_good.dat").reshape(4, 3, 2).transpose(0, 2, 1)
    peak = "--window 250:800 --neighborhood 3"
    requests = [
        "mean --window 200:400",
        "fareaplat --window 250:400",
        f"peaklatbl {peak}",
        f"peakampbl {peak}",
    ]
    for request, values in zip(requests, expected, strict=True):
        rows = measure(*files, "--bins 2 --channels 18,22,23 --convention merp --measure", request)
        assert numbers(rows) == pytest.approx(values.ravel(), abs=0.00501)


def test_the_long_form():
    write_average("a.avg", np.ones((1, 17, 256)), labels=b"MiPfLLPf")
    text = merp(lines=["file a.avg", "fal 0 0 * 1 29 + .50 extra", "pkla 0 0 a.avg 0 20 +"]).stdout
    descriptions = " " * 41 + "rare".ljust(121)
    assert text == (
        f"\n\nChannel MiPfLLPf    Sum of    7\n{descriptions}fal 0 0 a.avg 1 29 + .50  \n"
        "fractional area latency        20 milliseconds\n"
        f"\n\nChannel MiPf    Sum of    7\n{descriptions}pkla 0 0 a.avg 0 20 +    \n"
        "peak latency and amplitude        20 milliseconds      1.00 microvolts\n"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_wildcards_in_a_file_as_windows_saves_it(encoding):
    write_average("a.avg", RAMP)
    write_average("b.avg", RAMP, ctickt=500)
    lines = ["file\ta.avg # first", "", "file b.avg", "channels 1 0", "pkla 0 $ * 20 20 +"]
    Path("t.mcf").write_bytes("\r\n".join(lines).encode(encoding))
    merp("-p lat amp t.mcf")
    assert Path("amp").read_text() == " -2.00\n -4.00\n  2.00\n  4.00\n"
    assert Path("lat").read_text() == "    20\n" * 4
    assert "no file command for *" in merp("t.mcf -", lines=["rms 0 0 * 0 9"], code=1).stderr


def test_standard_input_is_answered_line_by_line():
    write_average("a.avg", RAMP)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([PROGRAM.with_name("merp"), "-d"], **pipes) as process:
        print("\ufefffile a.avg\r\nmeana 0 0 * 30 30", file=process.stdin, flush=True)
        assert process.stdout.readline() == "  3.00\n"


@pytest.mark.parametrize(
    ("line", "message", "has_heading"),
    [
        ("Meana 0 0 * 0 9", "unknown command Meana", False),
        ("fal 0 0 * 0 9 +", "too few arguments for fal", False),
        ("baseline 0", "too few arguments for baseline", False),
        ("meana -1 0 * 0 9", "bad bin -1", False),
        ("channels 0 x", "bad channel x", False),
        ("meana 0 0 * 0 9.5", "bad latency 9.5", False),
        ("meana 0 0 b.avg 0 9", "no file command for b.avg", False),
        ("file b.avg\nmeana 0 0 b.avg 0 9", "can't open b.avg", False),
        ("meana 0 2 * 0 9", "channel 2 out of range", False),
        ("meana 1 0 * 0 9", "bin 1 out of range", False),
        ("baseline 0 9\nmeana 0 0 * 0 9", "bad baseline interval", True),
        ("baseline 0 2570\nmeana 0 0 * 0 9", "bad baseline interval", True),
        ("meana 0 0 * -1 9", "bad measurement window", True),
        ("meana 0 0 * 0 2560", "bad measurement window", True),
        ("meana 0 0 * 20 10", "bad measurement window", True),
        ("slope 0 0 * 10 19 1", "bad measurement window", True),
        ("fpl 0 0 * 0 9 + 50", "bad fraction 50", True),
        ("lpkl 0 0 * 0 9 + -1", "bad point count -1", True),
        ("mnarndpk 0 0 * 0 9 + x", "bad window size x", True),
    ],
)
def test_a_hard_error_stops_only_its_own_measurement(line, message, has_heading):
    write_average("a.avg", RAMP)
    result = merp(
        lines=["file a.avg", line, "baseline 0 2560", "meana 0 0 a.avg 2550 2559"], code=1
    )
    assert (
        result.stderr
        == f"merp - {message}.\nError at line {2 + len(line.splitlines()) - 1} of stdin\n"
    )
    assert result.stdout.count("Channel") == 1 + has_heading
    assert result.stdout.endswith("mean amplitude    128.00 uVolts\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-x", "unknown option -x"),
        ("-lv 0", "-lv needs a positive whole number, not 0"),
        ("-filter lp 2.5", "-filter needs a positive whole number, not 2.5"),
        ("-filter bp 1", "too few arguments for -filter"),
        ("-ga x", "-ga needs a scale in uV, not x"),
        ("no.mcf", "no.mcf: cannot be read"),
        ("-p a b.mcf", "-p would overwrite the command file b.mcf"),
    ],
)
def test_bad_options_stop_at_once(words, message):
    assert merp(words, lines=[], code=1).stderr.startswith(f"merp - {message}")


def test_filtering_and_then_smoothing():
    counts = np.random.default_rng(1).integers(-900, 900, 256)
    write_average("a.avg", [[counts]])
    hz = np.fft.rfftfreq(256, 0.01)
    gain = hz**3 / np.sqrt((hz**6 + 2**6) * (1 + (hz / 20) ** 6))
    filtered = np.round(np.fft.irfft(np.fft.rfft(counts) * gain))
    reaches = [min(2, i, 255 - i) for i in range(256)]
    expected = [int(filtered[i - h : i + h + 1].mean()) for i, h in enumerate(reaches)]
    lines = [f"meana 0 0 * {10 * i} {10 * i}" for i in range(256)]
    text = merp("-d -lv 2 -filter bp 20 2", lines=["file a.avg", *lines]).stdout
    assert np.array(text.split(), float).tolist() == expected


def test_plots_go_to_the_viewer(tab):
    write_average("a.avg", RAMP)
    write_average("b.avg", RAMP, presam=100)
    lines = [
        "file a.avg",
        "file b.avg",
        "channels 0 1",
        "pka 0 $ * 0 50 +",
        "pkl 0 0 b.avg -90 9 -",
    ]
    merp("-ga -20", lines=lines, start_new_session=True)
    tab.open("merp.html", "measure=1&file=2&channel=1")
    assert "5 scores" in tab.texts("#summary")[0]
    assert tab.dot() == pytest.approx((50, 11), abs=0.2)
    assert tab.scale("#waveform-plot", "y")[1] > 0
    tab.press("ArrowLeft", "m")
    assert tab.place()[:2] == ["b.avg", "Bin 0: rare"]
    merp("-ge 5", lines=lines, start_new_session=True)
    tab.open("merp.html")
    assert "1 score " in tab.texts("#summary")[0]


def test_a_path_with_blanks_goes_in_quotes():
    name = write_average("Zoë 1.avg", np.full((1, 1, 256), 3))
    lines = [f'file "{name}"', "nobaseline", f'meana 0 0 "{name}" 100 200']
    assert float(merp("-d", lines=lines).stdout) == 3
