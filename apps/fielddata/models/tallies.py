"""Adults, as tallies and logs."""

from django.db import models

from .row import Row


class MarkingTally(Row):
    date = models.DateField()
    time = models.TimeField(null=True)
    location = models.CharField(max_length=120, null=True)
    marked = models.PositiveIntegerField()
    mark = models.CharField(max_length=40, null=True)
    radio_tags = models.PositiveIntegerField(null=True)
    water_temp_c = models.FloatField(null=True)


class InspectionTally(Row):
    date = models.DateField()
    location = models.CharField(max_length=120, null=True)
    inspected = models.PositiveIntegerField()
    recaptured = models.PositiveIntegerField()
    mark = models.CharField(max_length=40, null=True)


class ClipTally(Row):
    date = models.DateField()
    inspected = models.PositiveIntegerField()
    adipose_clips = models.PositiveIntegerField()


class MarkPeriod(Row):
    start_date = models.DateField()
    end_date = models.DateField()
    mark = models.CharField(max_length=40)
    event = models.PositiveSmallIntegerField()


class RadioTag(Row):
    date = models.DateField()
    transmitter = models.CharField(max_length=40, null=True)
    tag = models.CharField(max_length=30, null=True)
    sex = models.CharField(max_length=1, null=True)
    length_mm = models.FloatField(null=True)
    available = models.CharField(max_length=7)
    last_location = models.CharField(max_length=120, null=True)
    recovered_date = models.DateField(null=True)


class RadioDetection(Row):
    date = models.DateField()
    transmitter = models.CharField(max_length=40)
    status = models.CharField(max_length=4, null=True)
    location = models.CharField(max_length=120, null=True)


class Passage(Row):
    date = models.DateField()
    species = models.CharField(max_length=40, null=True)
    # Net of fish that went back down, so it can be negative.
    count = models.IntegerField(null=True)
    status = models.CharField(max_length=12, null=True)


class Survey(Row):
    date = models.DateField()
    method = models.CharField(max_length=40, null=True)
    reach = models.CharField(max_length=120, null=True)
    count = models.PositiveIntegerField(null=True)
    conditions = models.CharField(max_length=300, null=True)
    use = models.BooleanField()


class Environment(Row):
    date = models.DateField()
    water_level_ft = models.FloatField(null=True)
    water_temp_c = models.FloatField(null=True)
    air_temp_c = models.FloatField(null=True)
    weather = models.CharField(max_length=120, null=True)


class ReportedEstimate(Row):
    quantity = models.CharField(max_length=20)
    estimate = models.FloatField()
    se = models.FloatField(null=True)
    source = models.CharField(max_length=300, null=True)
