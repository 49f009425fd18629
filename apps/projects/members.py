"""Making projects, and changing who belongs to them."""

from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from .errors import Refused
from .models import Membership, Project, Role, User


def get_or_invite(username: str) -> User:
    """The user of this name. A new one has no password until they follow `password_path`."""
    username = User.normalize_username(username)
    user = User.objects.filter(username__iexact=username).first()
    if user is None:
        user = User(username=username)
        user.set_unusable_password()
        try:
            user.full_clean()
        except ValidationError as invalid:
            raise Refused(f"'{username}': {' '.join(invalid.messages)}") from None
        user.save()
    return user


def password_path(user: User) -> str:
    """Where the user may choose a password, once."""
    user_id = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("set-password", args=[user_id, default_token_generator.make_token(user)])


def may_invite(leader: User, user: User) -> bool:
    """Whether `leader` may see the link that sets `user`'s first password.

    The link opens the account, so it must open no project that the leader does not lead.
    """
    led = leader.memberships.filter(role=Role.LEADER).values("project")
    return (
        not user.has_usable_password()
        and not user.is_superuser
        and not user.memberships.exclude(project__in=led).exists()
    )


@transaction.atomic
def set_role(project: Project, user: User, role: Role | None) -> None:
    """Give `user` a role in the project; None removes them."""
    # Two leaders must not remove each other at the same moment.
    Project.objects.select_for_update(no_key=True).get(pk=project.pk)
    leaders = project.memberships.filter(role=Role.LEADER).values_list("user", flat=True)
    if role != Role.LEADER and list(leaders) == [user.pk]:
        raise Refused(f"{user} is the only leader of {project}. Make someone else a leader first.")
    if role is None:
        project.memberships.filter(user=user).delete()
    else:
        Membership.objects.update_or_create(project=project, user=user, defaults={"role": role})


def adopt_leaderless(administrator: User) -> None:
    """Let the first account lead the projects that commands made before there was one."""
    for project in Project.objects.exclude(memberships__role=Role.LEADER):
        set_role(project, administrator, Role.LEADER)
