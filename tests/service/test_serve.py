"""`lotsmith serve` as a whole: its data folder, its end, and coming back."""

import os
import pwd
import signal
import stat
from pathlib import Path

from app.embedded.folder import read_record
from benchmarks.service_runner import Served, run_lotsmith
from tests.service.checks import assert_all_end, assert_finished_once, with_plan
from tests.service.orders import assert_valid_plan, hard_order, small_order


def test_jobs_survive_ctrl_c_and_kill_9_in_a_deep_private_folder(tmp_path):
    home = tmp_path / "private home"
    home.mkdir(mode=0o700)
    folder = home / ("a folder that is far too deep for a socket's path, with ünïcode " * 3)
    folder.mkdir()
    with Served(folder, "--example") as service:
        [example] = service.client.fetch("/v1/jobs")["jobs"]
        assert service.client.result(example["id"])["status"] == "optimal"
        solving = with_plan(service.client, service.client.submit(hard_order()))["id"]
        waiting = service.client.submit(small_order())
        family, runtime = service.family(), Path(read_record(service.data_dir)["runtime"])
        assert service.stop(signal.SIGINT) == 0
        assert_all_end(family)
        assert not runtime.exists()
        assert "Traceback" not in service.output()

    with Served(folder, "--example") as service:
        with_plan(service.client, solving, attempt=2)
        behind = service.client.submit(small_order())
        family, runtime = service.family(), Path(read_record(service.data_dir)["runtime"])
        for process in reversed(family):
            process.suspend()
        for process in family:
            process.kill()

    with Served(folder, "--example") as service:
        assert not runtime.exists()
        with_plan(service.client, solving, attempt=3)
        service.client.post(f"/v1/jobs/{solving}/cancel")
        for job_id, order in ((solving, hard_order()), (waiting, small_order()), (behind, small_order())):
            assert_valid_plan(order, service.client.result(job_id))
            assert_finished_once(service.client, job_id)
        assert len(service.client.fetch("/v1/jobs")["jobs"]) == 4
        family = service.family()
        service.popen.kill()
        assert_all_end(family)
    assert stat.S_IMODE(home.stat().st_mode) == stat.S_IMODE(service.data_dir.stat().st_mode) == 0o700


def test_a_second_serve_on_the_same_folder_is_refused(idle):
    second = idle.run("serve", "--port=0")
    assert (second.returncode, "already in use" in second.stderr) == (2, True)
    assert idle.client.get("/readyz").status_code == 200


def test_a_port_that_is_taken_is_named(idle, tmp_path):
    second = run_lotsmith("serve", f"--port={idle.client.base_url.port}", data_dir=tmp_path)
    assert (second.returncode, f"port {idle.client.base_url.port}" in second.stderr) == (2, True)


def test_postgresql_does_not_run_as_root_and_opens_no_port(idle):
    [postgres] = [process for process in idle.family() if "-D" in process.cmdline()]
    assert postgres.uids().real == (os.getuid() or pwd.getpwnam("nobody").pw_uid)
    listening = {each.laddr.port for process in idle.family("-D") + idle.family("api") for each in _listeners(process)}
    assert listening == {idle.client.base_url.port}


def _listeners(process):
    return [each for each in process.net_connections("inet") if each.status == "LISTEN"]


def test_a_backup_of_a_running_service_restores_into_a_new_folder(served, tmp_path):
    job_id = served.client.submit(small_order())
    result, file, new = served.client.result(job_id), str(tmp_path / "lotsmith.dump"), tmp_path / "data"
    assert served.run("backup", file).returncode == 0

    (tmp_path / "junk").write_text("not a backup")
    assert run_lotsmith("restore", str(tmp_path / "junk"), data_dir=new).returncode == 2
    assert run_lotsmith("restore", file, data_dir=new).returncode == 0
    assert "already holds data" in run_lotsmith("restore", file, data_dir=new).stderr
    with Served(tmp_path, workers=0) as restored:
        assert restored.client.result(job_id) == result
        added = restored.client.submit(small_order())
        assert restored.client.fetch("/v1/jobs", limit=1)["jobs"][0]["id"] == added
