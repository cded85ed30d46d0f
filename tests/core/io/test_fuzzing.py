import os
import subprocess
import sys
from pathlib import Path


def test_mutated_files_with_bounds_checked(tmp_path):
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("fuzz_readers.py"), "2000"],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "2000 mutants" in done.stdout
