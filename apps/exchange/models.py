"""Imports, the files that wait for one, and what is remembered between them."""

import uuid

from django.db import models

from apps.projects.models import Project, ProjectYear, User


class Status(models.TextChoices):
    CHECKING = "checking", "being read"
    WAITING = "waiting", "not confirmed"
    STORING = "storing", "being stored"
    DONE = "done", "imported"
    UNDONE = "undone"


class Import(models.Model):
    """Its id is the `batch` of the rows and changes that it brought."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    project_year = models.ForeignKey(ProjectYear, models.CASCADE, related_name="imports")
    name = models.CharField(max_length=255)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)
    status = models.CharField(max_length=10, choices=Status, db_index=True)
    # For each table stored: form, file, digest, lineage, archive and messages.
    tables = models.JSONField(default=list)
    # The project-year's revision when it was stored or undone.
    revision = models.PositiveBigIntegerField(default=0)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    undone_at = models.DateTimeField(null=True)

    # The rest serves the import page.
    size = models.PositiveBigIntegerField(default=0)
    large = models.BooleanField(default=False)
    answers = models.JSONField(default=dict)
    preview = models.JSONField(default=dict)
    # Names the one worker whose writes count; null while it waits for one.
    claim = models.UUIDField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    heartbeat = models.DateTimeField(null=True)
    doing = models.CharField(max_length=100, blank=True)
    progress = models.FloatField(default=0)

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.project_year.url("import-detail", self.id)

    @property
    def active(self) -> bool:
        return self.status in (Status.CHECKING, Status.STORING)


class UploadPart(models.Model):
    """In the database, where a worker on any machine finds it; in parts, to keep writes short."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="parts")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"part of {self.upload_id}"


class Habit(models.Model):
    """How a project's files of one form are read."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    form = models.CharField(max_length=40)
    mapping = models.JSONField(default=dict)
    answers = models.JSONField(default=dict)
    headers = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "form"], name="one_habit")]

    def __str__(self) -> str:
        return f"{self.project}: {self.form}"


class Alias(models.Model):
    """Another id of a row: the one it has in the project that an archive came from."""

    project_year = models.ForeignKey(ProjectYear, models.CASCADE, related_name="+")
    row_id = models.UUIDField()
    known_as = models.UUIDField()

    def __str__(self) -> str:
        return f"{self.row_id} is {self.known_as}"
