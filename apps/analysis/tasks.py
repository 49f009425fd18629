from project.celery import app

from .execution import execute


@app.task(name="weirbook.execute_run")
def execute_run(run_id: int) -> None:
    execute(run_id)
