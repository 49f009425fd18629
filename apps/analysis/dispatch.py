"""Getting runs to a worker, and again when a worker or the broker has lost one."""

from django.db.models import Q
from django.utils import timezone

from apps.projects import background

from .execution import abandoned
from .models import Run, Status
from .tasks import execute_run


def send(run_id: int) -> None:
    background.send(execute_run, run_id)


def send_again() -> None:
    """The server calls this every few seconds. Sending a run twice does no harm."""
    now = timezone.now()
    unclaimed = Q(status=Status.QUEUED, heartbeat__lt=now - background.SILENCE)
    lost = Run.with_repeats.filter(unclaimed | abandoned()).order_by("pk")
    for run_id in lost.values_list("pk", flat=True):
        Run.with_repeats.filter(unclaimed, pk=run_id).update(heartbeat=now)
        send(run_id)
