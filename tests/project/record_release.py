"""Fills in a folder of tests/data/released from a build of that release.

usage: build/venv/bin/python tests/project/record_release.py FOLDER BUILD
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path


def store_files(release, transcripts):
    shutil.rmtree(release / "stored", ignore_errors=True)
    (release / "stored").mkdir()
    transcripts.copy_files(release)
    given = set(Path().iterdir())
    if failure := transcripts.shell("{ . ./store.sh; } >/dev/null"):
        sys.exit(failure[0])
    for path in set(Path().iterdir()) - given - {Path("out")}:
        (shutil.copytree if path.is_dir() else shutil.copy)(path, release / "stored" / path)


def record(path, transcripts):
    cases = transcripts.read(path)
    if path.stem == "options":
        for command, lines in cases.items():
            names = set(transcripts.shown_options(command)) - {"-h", "--help"}
            lines.append(f"untried: {' '.join(names)}")
    answers = transcripts.ASK[path.stem](cases)
    lines = []
    for line in path.read_text(encoding="utf-8").splitlines():
        if line.startswith(transcripts.PROMPT):
            lines += [line, *answers[line.removeprefix(transcripts.PROMPT)]]
        elif not line or line.startswith("## "):
            lines.append(line)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return [f"{path.name}: {line}" for line in lines if line.startswith(("FAILED", "unknown:"))]


def main(release, build):
    # The helpers choose their build as they are imported.
    os.environ["ERPMETER_PRESET"] = str(build)
    sys.path += [str(Path(__file__).resolve().parents[1] / "support")]
    sys.path.insert(0, str(build / "python"))
    import transcripts

    failures = []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        store_files(release, transcripts)
    for subject in transcripts.ASK:
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            transcripts.copy_files(release)
            failures += record(release / f"{subject}.txt", transcripts)
    return "\n".join(failures) or None


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(*(Path(word).resolve() for word in sys.argv[1:])))
