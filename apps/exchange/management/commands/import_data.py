from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.db import transaction

from apps.exchange.importing import import_tables
from apps.exchange.reading import read_path
from apps.exchange.tables import Options
from apps.fielddata.forms import FORMS
from apps.projects.commands import DatabaseCommand
from apps.projects.errors import Refused
from apps.projects.years import get_or_create_year


class Command(DatabaseCommand):
    help = "Import a file, or a folder of files named after their forms. All or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project")
        parser.add_argument("year", type=int)
        parser.add_argument("path", type=Path)
        parser.add_argument("--form", choices=FORMS, metavar="FORM", help=", ".join(FORMS))
        parser.add_argument("--map", action="append", default=[], metavar='"Header=column"')
        parser.add_argument("--set", action="append", default=[], metavar="column=value")
        parser.add_argument("--dates", choices=["month-first", "day-first"])
        parser.add_argument("--dry-run", action="store_true", help="check, but store nothing")

    def handle(self, *args: Any, **options: Any) -> None:
        if malformed := [pair for pair in (*options["map"], *options["set"]) if "=" not in pair]:
            raise Refused(f"'{malformed[0]}' needs an equals sign.")
        answers = Options(
            form=FORMS.get(options["form"]),
            mapping=dict(pair.rsplit("=", 1) for pair in options["map"]),
            constants=dict(pair.split("=", 1) for pair in options["set"]),
            date_order=options["dates"],
        )
        # The project and year are part of the import: a refusal must not leave them behind.
        with transaction.atomic():
            year = get_or_create_year(options["project"], options["year"])
            tables, skipped = read_path(options["path"], year, answers)
            report = import_tables(year, tables)
            transaction.set_rollback(options["dry_run"])
        for name in skipped:
            self.say(f"{name}: skipped, as it is not named after a form.")
        for imported in report:
            self.say("\n".join(imported.messages()))
        if options["dry_run"]:
            self.say("This was a dry run: nothing was stored.")
