"""Smolt and coded wire tags."""

from ..declaration import Form

FORMS: tuple[Form, ...] = ()
