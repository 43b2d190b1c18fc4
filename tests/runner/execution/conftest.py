import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from support import wait_for

CONFIG = "model: slow\nseed: 3\nsweep: {x: {from: 0, to: 39}}\ntables: path\nbaseline: {x: 0}\n"


class Lab:
    """A folder with script.py and its config, in which real processes run."""

    def __init__(self, folder):
        self.folder, self.processes = folder, []
        shutil.copy(Path(__file__).with_name("script.py"), folder)
        (folder / "study.yaml").write_text(CONFIG)

    def spawn(self, *words, **options):
        def as_from_a_terminal():
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        options = {"stdout": subprocess.DEVNULL, "preexec_fn": as_from_a_terminal, **options}
        command = [sys.executable, *map(str, words)]
        self.processes.append(
            subprocess.Popen(command, cwd=self.folder, start_new_session=True, **options)
        )
        return self.processes[-1]

    def start(self, *words, command="run", **options):
        return self.spawn(
            "script.py", command, "study.yaml", *words, stderr=subprocess.PIPE, text=True, **options
        )

    def finish(self, process):
        _, errors = process.communicate(timeout=120)
        assert "Traceback" not in errors, errors
        return process.returncode, errors

    def run(self, *words, **options):
        return self.finish(self.start(*words, **options))

    def stall(self, *words, workers=1):
        """Start a run, and return once it is stuck on its later cases with the rest saved."""
        (self.folder / "wait").touch()
        process = self.start(*words)
        wait_for(lambda: sum(x >= 20 for x, _ in self.calls()) >= workers and self.saved() >= 15)
        return process

    def carry_on(self):
        (self.folder / "wait").unlink()
        (self.folder / "calls").write_text("")

    def calls(self):
        log = self.folder / "calls"
        return (
            [tuple(map(int, line.split())) for line in log.read_text().splitlines()]
            if log.exists()
            else []
        )

    def saved(self):
        journals = self.folder.glob("results/.invsim/*.jsonl")
        return sum(path.read_bytes().count(b"\n") for path in journals)

    def outputs(self):
        files = (self.folder / "results").glob("study.*")
        return {path.name: path.read_bytes() for path in files if path.name != "study.run.json"}


@pytest.fixture
def lab(tmp_path):
    made = Lab(tmp_path)
    yield made
    for process in made.processes:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """The files of a plain run."""
    plain = Lab(tmp_path_factory.mktemp("unbroken"))
    assert plain.run("--jobs=1")[0] == 0
    assert sorted(plain.outputs()) == [
        f"study.{end}" for end in ("csv", "path.csv", "png", "source.json")
    ]
    return plain.outputs()
