"""What `treesets doctor` looks at. Each check says what it found, or raises how to mend it."""

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from treesets.providers.registry import registry
from treesets.runtime.errors import TreesetsError
from treesets_bridge.display import has_display
from treesets_bridge.jdk import GET_A_JDK, find_jdk
from treesets_bridge.processors import check_same_processor
from treesets_plugin import background_compiling
from treesets_plugin.installer import expected_receipt
from treesets_plugin.mesquite_folder import find_mesquite
from treesets_plugin.receipt import Receipt, classes_folder


def checks(mesquite: Path | None) -> dict[str, Callable[[], str]]:
    return {
        "Python": _python,
        "Providers": _providers,
        "Compiling": _compiling,
        "Java": _java,
        "Display": _display,
        "Mesquite": lambda: _mesquite(mesquite),
        "Modules": lambda: _modules(mesquite),
    }


def _failure_of(code: str) -> str:
    """The last line that Python code prints on failing. A crash there cannot take us with it."""
    tried = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True)
    said = (tried.stdout + tried.stderr).decode(errors="replace").strip().splitlines()
    return (said[-1] if said else f"status {tried.returncode}") if tried.returncode else ""


def _python() -> str:
    if failure := _failure_of("import numba, scipy, matplotlib, Bio, treesets.service.exchange"):
        raise TreesetsError(
            f"A library does not load ({failure}). Install treesets again, in a new virtual "
            "environment."
        )
    return f"{platform.python_version()} at {sys.executable}, with treesets {version('treesets')}"


def _providers() -> str:
    sound, problems = registry().checked()
    if problems:
        raise TreesetsError(" ".join([*problems, "Upgrade or uninstall the package named."]))
    return f"{len(sound)} load"


def _compiling() -> str:
    if failures := background_compiling.failures():
        raise TreesetsError(" ".join([*failures, "Mend that, and run 'treesets install' again."]))
    return "under way in the background" if background_compiling.is_running() else "none under way"


def _java() -> str:
    check_same_processor(jdk := find_jdk())
    start = f"import jpype, os; os.environ['JAVA_HOME'] = {str(jdk.home)!r}; jpype.startJVM()"
    if failure := _failure_of(start):
        raise TreesetsError(f"Python cannot start the Java in {jdk.home} ({failure}). {GET_A_JDK}")
    if jdk.is_headless:
        raise TreesetsError(
            f"The JDK in {jdk.home} is a headless one, which cannot open windows. {GET_A_JDK}"
        )
    return f"JDK {jdk.version} in {jdk.home}"


def _display() -> str:
    if has_display():
        return os.environ.get("DISPLAY") or "the desktop"
    if shutil.which("Xvfb"):
        return "none, so windows open in a browser; batch runs will use Xvfb"
    raise TreesetsError(
        "There is no screen. 'treesets explore' will use a browser. For Mesquite, use a desktop or "
        "'ssh -X', or for its batch runs install the package xvfb."
    )


def _mesquite(given: Path | None) -> str:
    found = find_mesquite(given)
    return f"version {found.version} in {found.path}"


def _modules(given: Path | None) -> str:
    installed = Receipt.read()
    if installed is None:
        raise TreesetsError("They are not installed. Run 'treesets install'.")
    try:
        expected = expected_receipt(find_mesquite(given))
    except TreesetsError:
        raise TreesetsError("They cannot be checked until Mesquite is found.") from None
    reasons = {
        f"they start another Python, {installed.python}": installed.python != expected.python,
        f"they were built for the Mesquite in {installed.mesquite}": (
            installed.mesquite != expected.mesquite
        ),
        "treesets, a provider or Mesquite has changed since": installed != expected,
    }
    for reason, holds in reasons.items():
        if holds:
            raise TreesetsError(f"They are stale: {reason}. Run 'treesets install'.")
    return f"up to date in {classes_folder()}"
