"""Refusals that the pages, the commands and the API all pass on to the user."""


class Refused(Exception):
    """The request cannot be carried out, and nothing was changed."""

    code = "refused"


class Locked(Refused):
    code = "locked"
