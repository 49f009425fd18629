"""Open studies known by their capture histories."""

from django.db import models

from .row import Row


class CaptureHistory(Row):
    fish = models.CharField(max_length=60, null=True)
    history = models.CharField(max_length=120)
    group = models.CharField(max_length=60, null=True)
    count = models.PositiveIntegerField()
    released = models.BooleanField()
