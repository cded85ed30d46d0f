"""Install treesets in a new environment, and run map, explore and install away from the checkout.

It installs a wheel built from the checkout, or what the argument names, such as git+file:///path.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from treesets import TreesetsError
from treesets_bridge.display import virtual_display
from treesets_plugin.mesquite_folder import find_mesquite

ROOT = Path(__file__).resolve().parents[1]
TREES = ["examples/snails.run1.t", "examples/snails.run2.t"]


def install(scratch: Path, source: str | None) -> Path:
    """The new `treesets` program. It borrows this environment's libraries, but not its treesets."""
    pip = [sys.executable, "-m", "pip", "-q"]
    if source is None:
        subprocess.run(
            [*pip, "wheel", "--no-deps", "--no-build-isolation", "-w", scratch, ROOT], check=True
        )
        source = str(next(scratch.glob("*.whl")))
    venv.create(scratch / "env")
    subprocess.run(
        [*pip, "--python", scratch / "env/bin/python", "install", "--no-deps", source], check=True
    )
    site = next(scratch.glob("env/lib/*/site-packages"))
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    assert (site / "treesets/py.typed").exists()
    for name in ("canvas.js", "canvas.css", "page.html"):
        assert (site / "treesets_bridge/web" / name).exists()
    return scratch / "env/bin/treesets"


def check_explore(treesets: Path) -> None:
    with virtual_display() as display:
        screen = os.environ | {"DISPLAY": display}
        with subprocess.Popen([treesets, "explore", *TREES], env=screen) as explore:
            search = ["xdotool", "search", "--sync", "--onlyvisible", "--name", "Tree Set Map"]
            try:
                subprocess.run(search, env=screen, check=True, timeout=120, capture_output=True)
                time.sleep(2)
                assert explore.poll() is None
            finally:
                explore.kill()


def check_web(treesets: Path) -> None:
    command = [treesets, "explore", *TREES, "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as explore:
        try:
            address = next(line.strip() for line in explore.stdout if "http://" in line)
            with build_opener(ProxyHandler({})).open(f"{address}canvas.js", timeout=60) as module:
                assert b"export default" in module.read()
        finally:
            explore.terminate()


def main(scratch: Path) -> None:
    treesets = install(scratch, sys.argv[1] if sys.argv[1:] else None)
    try:
        mesquite = find_mesquite().path
    except TreesetsError:
        mesquite = None
    os.chdir(scratch)
    os.environ["HOME"] = str(scratch)
    subprocess.run([treesets, "examples"], check=True)
    subprocess.run([treesets, "map", *TREES, "--quiet", "--out", "map"], check=True)
    assert (scratch / "map/map.png").stat().st_size > 10_000
    check_explore(treesets)
    check_web(treesets)
    if mesquite:
        subprocess.run([treesets, "install", "--no-warm", "--mesquite", mesquite], check=True)
        assert list(scratch.glob("Mesquite_Support_Files/**/TreesetsMap.class"))
    else:
        print("SKIPPED treesets install from the wheel: there is no Mesquite 4")
    print("The installed copy works")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="treesets é ") as folder:
        main(Path(folder))
