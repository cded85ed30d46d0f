"""These tests run real Mesquite, and are skipped where there is none."""

import sys

import pytest

from own_process import IS_CHILD


@pytest.fixture(autouse=True)
def _needs_mesquite(mesquite_folder):
    pass


@pytest.fixture
def mesquite():
    """Mesquite with its windows on the screen, for a test marked `own_process`."""
    if not IS_CHILD:
        return None
    from treesets_plugin import Mesquite

    return Mesquite(windows=True, log=sys.stdout.write)
