"""The Celery app, for the server, the workers and the thread pool alike."""

from celery import Celery

app = Celery("weirbook")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
