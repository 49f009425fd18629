"""Where Celery looks for this app's tasks."""

from .uploads.jobs import work_on_import

__all__ = ["work_on_import"]
