"""Refusals that the pages, the commands and the API all pass on to the user."""

DATABASE_TROUBLE = (
    "The database is busy, cannot be reached or has a full disk, so this may not have been "
    "saved. Try again; if it goes on, tell the administrator."
)


class Refused(Exception):
    """The request cannot be carried out, and nothing was changed."""

    code = "refused"


class Locked(Refused):
    code = "locked"
