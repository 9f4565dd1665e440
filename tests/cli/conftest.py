import json
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from app.cli import main

DEMAND = "Store,S,M,L\n01,1,2,1\n02,2,4,2\n03,3,1,0\n"
ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def lotsmith(tmp_path, monkeypatch, capsys):
    """Runs a command line in this process, in a folder that holds demand.csv and the examples."""
    monkeypatch.chdir(tmp_path)
    Path("demand.csv").write_text(DEMAND)
    Path("examples").symlink_to(ROOT / "examples")

    def run(line):
        monkeypatch.setattr(sys, "argv", ["lotsmith", *shlex.split(line)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Run(ended.value.code or 0, *capsys.readouterr())

    return run
