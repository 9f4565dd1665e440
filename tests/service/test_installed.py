"""Installed outside the checkout, from a wheel and from a git URL, the service and the command work."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.service_runner import Served, environment
from lotsmith.example import example_table

ROOT = Path(__file__).parents[2]

pytestmark = [pytest.mark.installed, pytest.mark.skipif(not os.getenv("TEST_INSTALLS"), reason="set TEST_INSTALLS=1")]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment({}), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_and_solves(source, tmp_path):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    pip, lotsmith = tmp_path / "env/bin/pip", str(tmp_path / "env/bin/lotsmith")
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(pip, "wheel", "--no-deps", ROOT, cwd=tmp_path)
        [package] = tmp_path.glob("lotsmith-*.whl")
    run(pip, "install", "--constraint", ROOT / "constraints.txt", package, cwd=tmp_path)
    (tmp_path / "app").mkdir()
    (tmp_path / "app/__init__.py").write_text("raise SystemExit('A stranger named app was imported')")
    (tmp_path / "demand.csv").write_bytes(example_table())

    with Served(tmp_path, "--example", program=[lotsmith], popen_options={"cwd": tmp_path}) as service:
        [example] = service.client.fetch("/v1/jobs")["jobs"]
        assert service.client.result(example["id"])["status"] == "optimal"
        for path in ("/", f"/jobs/{example['id']}", f"/v1/jobs/{example['id']}/result.xlsx"):
            assert service.client.get(path).status_code == 200
        for asset in (ROOT / "app/pages/static").glob("*.*"):
            assert service.client.get(f"/static/{asset.name}").status_code == 200
    assert json.loads(run(lotsmith, "solve", "demand.csv", "--json", cwd=tmp_path))["assignments"]
    shutil.rmtree(tmp_path / "env")
