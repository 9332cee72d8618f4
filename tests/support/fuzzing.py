"""How many examples a fuzz test gets: the same few in every run, or many new ones under `make fuzz`."""

import pytest
from hypothesis import HealthCheck, settings

_LONGER = 10


def is_long_run():
    return settings.default is settings.get_profile("fuzz")


long_run = pytest.mark.skipif(not is_long_run(), reason="it is slow, so only `make fuzz` runs it")


def examples(count):
    is_long = is_long_run()
    return settings(
        max_examples=count * (_LONGER if is_long else 1),
        derandomize=not is_long,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
