import os
from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.db import connections

from apps.projects.commands import DatabaseCommand
from apps.projects.errors import Refused
from project.celery import app


class Command(DatabaseCommand):
    help = "Carry out runs from the broker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=os.cpu_count() or 1)

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.BROKER_URL:
            raise Refused(
                "Set WEIRBOOK_BROKER_URL to use a worker. Without it, the server does the runs."
            )
        connections.close_all()
        app.worker_main(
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
