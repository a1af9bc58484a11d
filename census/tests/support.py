"""What the tests on clusters share."""

import time

from distributed import LocalCluster
from qfgen_census.main import main

# Three parts.
SMALL = ["--rank", "2", "--det", "1"]


def new_cluster(**options):
    return LocalCluster(
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        **options,
    )


def run_on(client, path, *options):
    return main([str(path), *options, "--scheduler", client.scheduler.address])


def part_names(path):
    return sorted(file.name for file in path.glob("part-*"))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value
