"""What the commands that use the database share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock

from .errors import Refused
from .models import Project, ProjectYear

MIGRATION_LOCK = 0x57454952  # any number that no other user of the database locks


class DatabaseCommand(BaseCommand):
    """Migrates first, and reports a refusal without a traceback."""

    # The checks would import every page, and with them the plotting library.
    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            migrate_if_needed()
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(refusal) from None
        except DatabaseError as error:
            raise CommandError(f"The database reports: {error}") from error

    def say(self, message: str) -> None:
        """Tell the user something. Standard output is kept for results."""
        self.stderr.write(message, style_func=str)


def migrate_if_needed() -> None:
    # The lock comes first: on SQLite, even connecting can collide with a first migration.
    with _one_at_a_time():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    if connection.vendor != "postgresql":
        with FileLock(settings.DATA_DIR / "migrate.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])


def named_project(slug: str) -> Project:
    project = Project.objects.filter(slug=slug).first()
    if project is None:
        known = ", ".join(Project.objects.values_list("slug", flat=True)) or "none yet"
        raise Refused(f"There is no project '{slug}'. Projects: {known}.")
    return project


def named_year(slug: str, year: int) -> ProjectYear:
    project = named_project(slug)
    project_year = project.years.filter(year=year).first()
    if project_year is None:
        known = ", ".join(str(each.year) for each in project.years.all()) or "none yet"
        raise Refused(f"{project} has no year {year}. Years: {known}.")
    return project_year
