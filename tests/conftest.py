"""What is slow to start, and so is shared by a whole run."""

import os

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("support")
settings.register_profile("fuzz", derandomize=False, database=None, deadline=None, print_blob=True)


@pytest.fixture(scope="session")
def chromium():
    from support.browser import launch

    with launch() as browser:
        yield browser


@pytest.fixture(scope="session")
def worked_site(tmp_path_factory):
    """The project's own calcs, built with its own mkdocs.yml, once for all the workers of a run."""
    from support import ROOT
    from support.sites import shared_build

    own = tmp_path_factory.getbasetemp()
    return shared_build(ROOT, (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "worked")


@pytest.fixture(scope="session", autouse=True)
def cache_folder(tmp_path_factory):
    """Builds keep their caches here, and not among the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OPENBLAS_NUM_THREADS", "1")  # Its idle threads would spin in every process that a test starts.
        patch.setenv("CALCBOOK_CACHE", str(folder := tmp_path_factory.mktemp("cache")))
        yield folder


def pytest_collection_modifyitems(items):
    """The files that take longest go first, so that no worker is left alone with one at the end."""
    slowest = ("test_worked_site.py", "test_sites.py", "test_manual.py", "test_nothing_is_dropped.py", "test_serve.py")
    items.sort(key=lambda item: item.path.name not in slowest)
