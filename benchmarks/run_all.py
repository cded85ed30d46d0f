"""Run every benchmark, or those named, each in a process of its own. They print Markdown."""

import os
import platform
import subprocess
import sys
from pathlib import Path

BENCHMARKS = (
    "rf",
    "consensus",
    "dated",
    "support",
    "disputes",
    "genes",
    "metrics",
    "mds",
    "layouts",
    "window",
    "cloud",
    "web",
    "dear_metrics",
    "heatmap",
    "whole_process",
    "first_minutes",
)


def main() -> None:
    print(
        f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}",
        flush=True,
    )
    scripts = [Path(__file__).with_name(f"{name}.py") for name in sys.argv[1:] or BENCHMARKS]
    failed = [path.stem for path in scripts if subprocess.run([sys.executable, path]).returncode]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
