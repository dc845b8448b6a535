import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("HYPERSTRIDE", ROOT / "build" / "hyperstride")).resolve()


class Program:
    root = ROOT
    binary = BINARY

    def __call__(self, *arguments, env=None):
        environment = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "NO_COLOR")}
        return subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, timeout=300,
                              env={**environment, **(env or {})})

    def slang_yosys(self):
        """The Yosys beside the program. The test is skipped without one."""
        path = self.binary.parent / "yosys/yosys"
        if not path.exists():
            pytest.skip("scripts/install-yosys has not been run")
        return path

    def json(self, *arguments):
        done = self(*arguments, "--json")
        return {**json.loads(done.stdout), "status": done.returncode}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The program, in a fresh directory that holds a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return Program()


@pytest.fixture(params=["slang", "yosys"])
def reader(request, run, monkeypatch):
    """Runs a test with slang, and with the parser of Debian's Yosys."""
    monkeypatch.setenv("HYPERSTRIDE_YOSYS", str(run.slang_yosys()) if request.param == "slang" else "yosys")
    return request.param
