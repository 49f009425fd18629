"""API tokens. Knox keeps their digests; a TokenTerms row holds the name and the limit."""

from django.db import transaction
from knox.models import AuthToken

from .models import TokenTerms, User


@transaction.atomic
def create(user: User, name: str = "", *, read_only: bool = False) -> str:
    """The token itself, which cannot be read again."""
    stored, token = AuthToken.objects.create(user)
    TokenTerms.objects.create(token=stored, name=name, read_only=read_only)
    return token
