"""Open studies known by their capture histories."""

from ..declaration import Form

FORMS: tuple[Form, ...] = ()
