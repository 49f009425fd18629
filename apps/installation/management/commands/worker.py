import os
from socket import gethostname
from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.db import connections
from kombu.exceptions import OperationalError

from apps.projects.commands import DatabaseCommand
from apps.projects.errors import Refused
from project.celery import app


class Command(DatabaseCommand):
    help = "Carry out runs from the broker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=os.cpu_count() or 1)
        parser.add_argument("--ping", action="store_true", help="fail unless this host's answers")

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.BROKER_URL:
            raise Refused(
                "Set WEIRBOOK_BROKER_URL to use a worker. Without it, the server does the runs."
            )
        if options["ping"]:
            return self._ping()
        connections.close_all()
        if hasattr(os, "nice"):
            # On a shared machine, people who are typing come before runs.
            os.nice(10)
        return app.worker_main(
            [
                "worker",
                f"--concurrency={options['concurrency']}",
                f"--pool={'threads' if os.name == 'nt' else 'prefork'}",
                f"--hostname=weirbook-{os.getpid()}@%h",
                "--loglevel=INFO",
                "--without-gossip",
                "--without-mingle",
            ]
        )

    def _ping(self) -> None:
        try:
            answers = app.control.ping(timeout=3)
        except OperationalError as error:
            raise Refused(f"The broker cannot be reached: {error}") from None
        if not any(name.endswith(f"@{gethostname()}") for each in answers for name in each):
            raise Refused("No worker on this host answered.")
