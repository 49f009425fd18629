"""The processes of docker-compose.yml, against a real PostgreSQL and Redis."""

import pytest

from apps.installation.demo.study import FOLDER
from tests.processes import Installation, Redis, postgres_database

pytestmark = pytest.mark.services


def test_a_run_waits_for_a_worker_which_then_carries_it_out(tmp_path):
    with postgres_database() as database, Redis() as redis:
        weirbook = Installation(tmp_path, database_url=database, broker_url=redis.url)
        weirbook.run("import_data", "situk", 2005, FOLDER / "situk-2005")
        weirbook.authorize("situk")
        with weirbook.server():
            assert weirbook.fetch("/health/") == (200, "ok")
            cancelled, wanted = (
                weirbook.api("projects/situk/years/2005/runs/", {"analysis": "two-event"})["id"]
                for _ in range(2)
            )
            weirbook.api(f"runs/{cancelled}/cancel/", {})
            assert weirbook.api(f"runs/{wanted}/")["status"] == "queued"
            with weirbook.worker() as worker:
                run = weirbook.run_ended(wanted)
                assert "weirbook.execute_run" in worker.output()
                weirbook.run("worker", "--ping")
            assert run["result"]["quoted"]["estimate"] == pytest.approx(35_079, abs=1)
            assert weirbook.api(f"runs/{cancelled}/")["result"] is None
