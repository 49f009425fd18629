from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from apps.installation import backups
from apps.projects.commands import DatabaseCommand


class Command(DatabaseCommand):
    help = "Write the whole installation to one file. The server may keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        self.say(f"Wrote {backups.write(options['file']):,} records to {options['file']}.")
