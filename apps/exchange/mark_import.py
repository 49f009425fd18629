"""MARK files, for the ordinary import."""

from apps.projects.models import ProjectYear

from .tables import File, Options, Table


def read(file: File, year: ProjectYear, options: Options) -> list[Table] | None:
    return None
