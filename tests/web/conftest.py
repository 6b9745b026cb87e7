import httpx
import pytest
from audits.browsing import served


@pytest.fixture(scope="module")
def server():
    with served() as running:
        yield running


@pytest.fixture
def api(server):
    with httpx.Client(base_url=f"{server[0]}api/", timeout=120, trust_env=False) as client:
        yield client
