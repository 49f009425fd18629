import json
from typing import Any

from django.db import models


class OrderedJson(models.Field):
    """JSON kept as text. PostgreSQL's jsonb reorders keys, and a repeat must see the same order."""

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *where: Any) -> Any:
        return None if value is None else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else json.dumps(value, separators=(",", ":"), allow_nan=False)
