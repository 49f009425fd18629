from typing import Any

from django.core.management import CommandParser

from apps.exchange.models import Status
from apps.exchange.storing.undoing import undo
from apps.projects.commands import DatabaseCommand, named_year
from apps.projects.errors import Refused


class Command(DatabaseCommand):
    help = "Undo the latest import, or the latest of a file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project")
        parser.add_argument("year", type=int)
        parser.add_argument("name", nargs="?", help="the file's or folder's name")
        parser.add_argument("--anyway", action="store_true", help="even if rows were changed since")

    def handle(self, *args: Any, **options: Any) -> None:
        year = named_year(options["project"], options["year"])
        done = year.imports.filter(status=Status.DONE).order_by("-revision")
        record = (done.filter(name=options["name"]) if options["name"] else done).first()
        if record is None:
            names = ", ".join(done.values_list("name", flat=True)) or "none"
            raise Refused(f"{year} has no such import to undo. Its imports: {names}.")
        undoing = undo(record, anyway=options["anyway"])
        self.say("\n".join([f"{record} was undone: {undoing}", *undoing.cautions]))
