from typing import Any

from django.core.management import CommandParser
from django.db import transaction

from apps.projects import members
from apps.projects.commands import DatabaseCommand, named_project
from apps.projects.models import Role


class Command(DatabaseCommand):
    help = "Give a user a role in a project, creating the user if needed."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project")
        parser.add_argument("user")
        parser.add_argument("role", choices=Role.values)

    def handle(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            project = named_project(options["project"])
            user = members.get_or_invite(options["user"])
            members.set_role(project, user, Role(options["role"]))
        self.say(f"{user} is a {options['role']} of {project}.")
        if not user.has_usable_password():
            self.say(f"To choose a password, open {members.password_path(user)} on the server.")
