import pytest
from knox.models import AuthToken
from rest_framework.test import APIClient


@pytest.fixture
def api(leader):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {AuthToken.objects.create(leader)[1]}")
    return client
