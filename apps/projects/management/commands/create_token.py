from typing import Any

from django.core.management import CommandParser

from apps.projects import tokens
from apps.projects.commands import DatabaseCommand
from apps.projects.errors import Refused
from apps.projects.models import User


class Command(DatabaseCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--name", default="", help="what will use it")
        parser.add_argument("--read-only", action="store_true")

    def handle(self, *args: Any, **options: Any) -> str:
        user = User.objects.filter(username__iexact=options["user"]).first()
        if user is None:
            raise Refused(f"There is no user '{options['user']}'. add_member creates one.")
        return tokens.create(user, options["name"][:80], read_only=options["read_only"])
