"""`lotsmith read`."""

import subprocess
import sys
from pathlib import Path

import pytest


def test_read_prints_sizes_branches_and_the_report(lotsmith):
    found = lotsmith("read demand.csv --ignore-columns L").json
    assert (found["sizes"], found["branches"][0]) == (["S", "M"], {"id": "01", "demand": [1, 2]})
    assert found["report"]["total_demand"] == 13


def test_a_table_can_come_from_standard_input():
    command = [sys.executable, "-m", "app", "read", "-"]
    done = subprocess.run(command, input="Filiale;S;M\nKöln;1,5;2".encode("utf-16"), capture_output=True, check=True)
    assert '{"id": "Köln", "demand": [1.5, 2.0]}' in done.stdout.decode()


def test_articles_are_picked_by_flags(lotsmith):
    assert lotsmith("read examples/two-articles.csv --article Polo").json["name"] == "Polo"
    assert len(lotsmith("read examples/two-articles.csv --all-articles").json["articles"]) == 2


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("examples/two-articles.csv", "'Tee', 'Polo'. Pick one with --article"),
        ("missing.csv", "missing.csv: Cannot be read"),
        ("examples", "examples: Cannot be read"),
        ("demand.csv --header-row 0", "--header-row: "),
        ("demand.csv --encoding klingon", "--encoding: "),
        ("demand.csv --shape round", "--shape: "),
        ("--template demand.csv", "exists already"),
        ("", "Give either"),
    ],
)
def test_a_refusal_exits_with_2_and_names_the_place(lotsmith, line, message):
    run = lotsmith(f"read {line}")
    assert (run.code, run.out) == (2, "")
    assert message in run.err


def test_text_from_a_file_cannot_steer_the_terminal(lotsmith):
    Path("a.csv").write_text("Store,S,M\n\x1b[2J\x9b1,1,2\n02,1,1")
    Path("b.csv").write_text("Store,S,M\n01,\x1b[2J,2\n02,1,1")
    good, bad = lotsmith("read a.csv"), lotsmith("read b.csv")
    assert (good.json["branches"][0]["id"], bad.code) == ("\x1b[2J\x9b1", 2)
    assert not {"\x1b", "\x9b"} & set(good.out + bad.err)


def test_the_template_is_written_and_reads_back(lotsmith):
    assert lotsmith("read --template new.xlsx").code == 0
    assert lotsmith("read new.xlsx").json["sizes"][0] == "XS"
