from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from apps.exchange.exporting import write_form
from apps.fielddata.forms import FORMS
from apps.projects.commands import DatabaseCommand, named_year
from apps.projects.errors import Refused


class Command(DatabaseCommand):
    help = "Print one form as CSV, or write a folder that import_data reads back."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project")
        parser.add_argument("year", type=int)
        target = parser.add_mutually_exclusive_group(required=True)
        target.add_argument("--form", choices=FORMS, metavar="FORM", help=", ".join(FORMS))
        target.add_argument("--out", type=Path, metavar="FOLDER")

    def handle(self, *args: Any, **options: Any) -> None:
        year = named_year(options["project"], options["year"])
        if options["form"]:
            write_form(self.stdout, year, FORMS[options["form"]])
            return
        folder = options["out"]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for state in year.form_states.order_by("form"):
                path = folder / f"{state.form}.csv"
                with path.open("w", encoding="utf-8", newline="") as file:
                    write_form(file, year, FORMS[state.form])
                self.say(f"{path}: {state.rows:,} rows")
        except OSError as error:
            raise Refused(f"Cannot write {error.filename}: {error.strerror}.") from None
