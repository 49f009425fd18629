from typing import Any

from django.core.management import CommandParser
from knox.models import AuthToken

from apps.projects.commands import DatabaseCommand
from apps.projects.errors import Refused
from apps.projects.models import User


class Command(DatabaseCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, **options: Any) -> str:
        user = User.objects.filter(username__iexact=options["user"]).first()
        if user is None:
            raise Refused(f"There is no user '{options['user']}'. add_member creates one.")
        return AuthToken.objects.create(user)[1]
