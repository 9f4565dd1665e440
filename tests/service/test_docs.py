"""The manuals of the API and of operations are true."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from app.settings import PREFIX, Settings
from lotsmith.flat_rules import RULE_FIELDS

DOCS = Path(__file__).parents[2] / "docs"
API, OPERATIONS = (DOCS / "api.md").read_text(), (DOCS / "operations.md").read_text()


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_shell_examples_run_as_they_stand(served, tmp_path):
    script = "".join(re.findall(r"```sh\n(.*?)```", API, re.DOTALL)).replace("http://127.0.0.1:8000", served.url)
    command = ["bash", "-euo", "pipefail", "-c", script]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | {"no_proxy": "*"}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert '"status":"optimal"' in done.stdout
    assert (tmp_path / "result.xlsx").read_bytes().startswith(b"PK")


def test_every_route_and_flat_rule_is_documented(api):
    paths = api.fetch("/openapi.json")["paths"]
    routes = {f"{method.upper()} {re.sub('{.*}', '{id}', path)}" for path, item in paths.items() for method in item}
    assert set(re.findall(r"`((?:GET|POST|DELETE) /\S+)`", API)) == routes
    assert [name for name in RULE_FIELDS if f"`{name}`" not in API] == []


def test_every_setting_is_documented_with_its_default():
    documented = dict(re.findall(rf"^\| `{PREFIX}(\w+)` \|(.*?)\|", OPERATIONS, re.MULTILINE))
    assert set(documented) == {name.upper() for name in Settings.model_fields}
    for name, field in Settings.model_fields.items():
        if isinstance(field.default, int | float):
            assert float(documented[name.upper()].replace(",", "")) == field.default, name


def test_every_metric_is_documented(api):
    assert set(re.findall(r"`(lotsmith_\w+)`", OPERATIONS)) == set(
        re.findall(r"# TYPE (\w+)", api.get("/metrics").text)
    )
