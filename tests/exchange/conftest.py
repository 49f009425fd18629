import pytest

from apps.fielddata.forms import FORMS
from tests.helpers import import_path


@pytest.fixture
def load(year, tmp_path):
    """Import text or bytes as a file, which is named after its form unless it is given a name."""

    def load(content, form="weir", name=None, **options):
        path = tmp_path / (name or f"{form}.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        (imported,) = import_path(year, path, form=FORMS.get(form), **options)
        return imported

    return load
