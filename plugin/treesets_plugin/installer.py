"""Putting the modules where this user's Mesquite looks for them, and taking them away."""

import shutil
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

from treesets.io.output import staging_folder
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError
from treesets_bridge.jdk import cached_classes, fingerprint
from treesets_bridge.processors import python_command
from treesets_plugin import background_compiling
from treesets_plugin.mesquite_folder import MesquiteFolder
from treesets_plugin.modules import LOADER, plugin_sources
from treesets_plugin.receipt import MODULES, OURS, PACKAGES, Receipt, classes_folder, support_folder

_JAVA_OF_MESQUITE_3 = 8


def expected_receipt(mesquite: MesquiteFolder) -> Receipt:
    """What an install would record now. If the stored one differs, the modules are stale."""
    sources, _ = plugin_sources()
    return Receipt(str(mesquite.path), sys.executable, fingerprint(sources, mesquite.build))


def _loader(source: dict[str, str], mesquite: MesquiteFolder) -> Path:
    with suppress(TreesetsError):  # a future JDK will refuse so old a Java
        return cached_classes(source, mesquite.class_path, mesquite.build, _JAVA_OF_MESQUITE_3)
    return cached_classes(source, mesquite.class_path, mesquite.build)


def build(mesquite: MesquiteFolder, classes: Path) -> None:
    """Add the compiled modules to a folder of classes."""
    sources, problems = plugin_sources()
    for problem in problems:
        progress.warn(problem)
    shutil.copytree(_loader({LOADER: sources.pop(LOADER)}, mesquite), classes, dirs_exist_ok=True)
    shutil.copytree(cached_classes(sources, mesquite.class_path, mesquite.build), classes / MODULES)
    record = classes / MODULES / "treesets/bridge/python.txt"
    record.write_text("\n".join(python_command()), "utf-8")
    about = "treesets\nMaps of tree sets, with metrics, consensus methods and tree forms.\n"
    (classes / "mesquite/treesets/explanation.txt").write_text(about)
    expected_receipt(mesquite).write(classes)


def install(mesquite: MesquiteFolder) -> Path:
    """Replace any earlier install. If anything fails, the earlier one stays as it was."""
    classes = classes_folder()
    hidden = support_folder().with_name("." + support_folder().name)
    if hidden.is_dir() and not support_folder().exists():
        raise TreesetsError(
            f"Mesquite keeps your preferences in {hidden}, but loads modules only from "
            f"{support_folder()}. Rename the first to the second, and install again."
        )
    classes.mkdir(parents=True, exist_ok=True)
    with staging_folder(classes.parent) as scratch:
        new, old = scratch / "new", scratch / "old"
        build(mesquite, new)
        moves = [(classes / p, old / p) for p in OURS if (classes / p).exists()]
        _move_all(moves + [(new / p, classes / p) for p in reversed(PACKAGES)])
    return classes


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    with ExitStack() as undoing:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            undoing.callback(target.rename, source)
        undoing.pop_all()


def uninstall() -> bool:
    """Remove what an install made. Returns whether there was any."""
    background_compiling.stop()
    made = [classes_folder() / p for p in OURS if (classes_folder() / p).exists()]
    for folder in made:
        shutil.rmtree(folder)
        for parent in (folder.parent, classes_folder(), support_folder()):
            with suppress(OSError):  # it holds something of someone else's
                parent.rmdir()
    return bool(made)
