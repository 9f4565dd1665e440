"""The manuals and the example files say what the product does."""

import json
import re

from app.cli.flags import flag_names
from lotsmith import parse_order
from lotsmith.example import example_order, example_table
from lotsmith.flat_rules import RULE_FIELDS
from lotsmith.tables import ReadOptions, read_demand
from tests.cli.conftest import ROOT

COMMANDS, SPREADSHEETS = ((ROOT / "docs" / name).read_text() for name in ("command-line.md", "spreadsheets.md"))


def test_every_command_in_the_manual_runs(lotsmith):
    lines = re.findall(r"^lotsmith (.+)$", COMMANDS, re.MULTILINE)
    assert lines
    for line in lines:
        run = lotsmith(line)
        assert run.code == 0, run.err
        assert "No plan" not in run.out, line


def test_the_python_example_prints_what_it_says(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    [code] = re.findall(r"```python\n(.+?)```", SPREADSHEETS, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


def test_every_rule_and_option_is_in_a_manual():
    assert [flag for name in RULE_FIELDS for flag in flag_names(name) if f"`{flag}`" not in COMMANDS] == []
    assert [name for name in ReadOptions.model_fields if f"`{name}`" not in SPREADSHEETS] == []


def test_the_example_files_are_the_bundled_example():
    assert (ROOT / "examples" / "demand.csv").read_bytes() == example_table()
    assert parse_order(json.loads((ROOT / "examples" / "order.json").read_text())) == example_order()
    assert read_demand(example_table()).articles[0].branches == example_order().branches
