import dask
import pytest
from distributed import Client, LocalCluster
from qfgen_census import dispatch


@pytest.fixture(scope="session")
def client():
    """A cluster on loopback that the tests reach by its address."""
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def workers(client):
    """The addresses of both its workers, once those that an earlier test killed are replaced."""
    client.wait_for_workers(2, timeout=120)
    return list(client.nthreads())


@pytest.fixture(autouse=True)
def frequent_looks(monkeypatch):
    monkeypatch.setattr(dispatch, "_SECONDS_BETWEEN_LOOKS", 0.1)


@pytest.fixture(scope="session", autouse=True)
def workers_are_always_replaced():
    """A cluster would otherwise give up a killed worker that a slow machine is late to restart."""
    with dask.config.set({"distributed.deploy.lost-worker-timeout": "1 day"}):
        yield
