from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from apps.installation import backups
from apps.projects.commands import DatabaseCommand
from apps.projects.database import safety_copy_path
from apps.projects.models import Project, User


class Command(DatabaseCommand):
    help = "Replace the whole installation with a backup. Stop the server and workers first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        manifest = backups.read_manifest(options["file"])
        if Project.objects.exists() or User.objects.exists():
            before = safety_copy_path("before-restore", ".zip")
            backups.write(before)
            self.say(f"What was here is kept in {before}.")
        records = backups.restore(options["file"])
        self.say(f"Restored {records:,} records, as of {manifest['made_at'][:19]} UTC.")
