"""Real Mesquite, driven from Python."""

import atexit
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jpype

from treesets.io.objects.accepting import TreesLike, as_trees
from treesets.runtime import progress
from treesets.runtime.errors import TreesetsError, listing
from treesets.service import tree_messages, wire
from treesets.trees.tree import Tree
from treesets.trees.tree_set import TreeSet
from treesets_bridge import jvm
from treesets_plugin import launcher, script_log
from treesets_plugin.mesquite_folder import find_mesquite

_START_SECONDS = 300


class Mesquite:
    """Mesquite with the plugin, offline and without dialogs. A process can start it once.

    `folder` is its Mesquite_Folder, if it is not in a usual place. `log` is given what Mesquite
    writes to its log. With `windows`, the windows that scripts open are shown.

    It runs in your process, with no need for `treesets install`. Java cannot restart, so open any
    number of projects with the one. On macOS, Java's windows need an event loop on the main
    thread, which your program must supply through JPype's `setupGuiEnvironment`.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str] | None = None,
        *,
        log: Callable[[str], object] | None = None,
        windows: bool = False,
    ) -> None:
        mesquite = find_mesquite(folder)
        self._log = log
        self._home = tempfile.mkdtemp(prefix="treesets-mesquite-")
        atexit.register(self._remove_home)
        try:
            self._service = launcher.start_unattended(mesquite, Path(self._home), windows)
        except BaseException:
            self._remove_home()
            raise
        self._driver = jvm.java(launcher.DRIVER)
        deadline = time.monotonic() + _START_SECONDS
        said = self._wait(lambda: self._driver.hasStarted() or time.monotonic() > deadline, None)
        if not self._driver.hasStarted():
            raise TreesetsError(f"Mesquite did not finish starting. It last said:\n{said[-2000:]}")

    def open(self, path: str | os.PathLike[str], strict: bool = True) -> "Project":
        """Open a NEXUS file and run its MESQUITE blocks.

        Parameters
        ----------
        path : path
            The project's file.
        strict : bool
            A command that fails is an error or, without this, a warning. That suits a project
            whose saved windows need a package that is not installed.

        Returns
        -------
        Project
            It stays open until it is closed.

        Examples
        --------
        >>> mesquite.open("examples/batch.nex").close()
        """
        content = Path(path).read_bytes()
        if content[:4096].lstrip(b"\xef\xbb\xbf \t\r\n")[:6].upper() != b"#NEXUS":
            raise TreesetsError(f"{path} is not a NEXUS file: it does not start with #NEXUS.")
        script = script_log.scripts_in(content)
        opened = self._do("open", os.path.abspath(path), script=script, strict=strict)
        if opened["project"] is None:
            raise TreesetsError(f"Mesquite could not open {path}.")
        return Project(self, opened["project"])

    def _remove_home(self) -> None:
        shutil.rmtree(self._home, ignore_errors=True)

    def _wait(self, done: Callable[[], bool], log: Callable[[str], object] | None) -> str:
        said = ""
        while True:
            finished = done()
            said += (news := str(self._driver.takeLog()))
            if news and log:
                log(news)
            if finished:
                return said
            if (title := self._driver.openDialog()) is not None:
                last = said.rpartition("For console choice")[2].partition("Enter number")[0]
                raise TreesetsError(
                    f"Mesquite stopped at a dialog ('{title}'), which nobody can answer here. "
                    + " ".join(last.partition("\n")[2].split())
                )
            if progress.current().cancelled.wait(0.02):
                progress.report("")

    def _do(
        self, work: str, *arguments: Any, script: str = "", strict: bool = True
    ) -> wire.Message:
        self._wait(lambda: True, self._log)  # what Mesquite said earlier is not about this work
        task = getattr(self._driver, work)(*arguments)
        log = self._wait(task.isDone, self._log)
        for alert in script_log.alerts(log):
            progress.warn(f"Mesquite says: {alert}")
        failures = script_log.failures(script, log, self._driver.hasModule)
        if work == "open" and script and script_log.was_skipped(log):
            failures.append("Mesquite did not reach the script. Check the blocks before it.")
        if failures and strict:
            raise TreesetsError("\n".join(failures))
        if failures:
            progress.warn("\n".join(failures))
        try:
            return wire.decode(bytes(task.get()))
        except jpype.JException as error:
            cause = error.getCause()
            raise TreesetsError(f"Mesquite failed: {cause.getMessage() or cause}") from None

    def _settle(self) -> None:
        """Wait for what our windows are still computing, and raise if any of it failed."""
        self._service.sessions.settle()


class Project:
    """An open Mesquite project.

    Support, node values, inner labels and metadata go both ways, and outlast saving. Support is
    stored as Mesquite's `consensusFrequency`, and is also taken from node labels and from the
    names that tree files use. Mesquite saves about eight digits of a number. A blank in a value's
    name comes back as an underscore. Where Mesquite would misread a character of a text in its
    own file, such as a bracket or a leading digit, it holds it as a code like `&#91;`.
    """

    def __init__(self, mesquite: Mesquite, id: int) -> None:
        self._mesquite = mesquite
        self._id = id

    def _do(self, work: str, *arguments: Any) -> wire.Message:
        return self._mesquite._do(work, self._id, *arguments)

    def run(self, script: str) -> str | None:
        """Run commands as a MESQUITE block would.

        Parameters
        ----------
        script : str
            The commands, each ending in a semicolon.

        Returns
        -------
        str or None
            The last one's result.

        Examples
        --------
        >>> project.run("getNumberOfTaxas;")
        '1'
        """
        return self._mesquite._do("run", self._id, script, script=script)["result"]

    def tree_blocks(self) -> list[str]:
        """The titles of the blocks of trees.

        Returns
        -------
        list of str
            In the project's order.

        Examples
        --------
        >>> len(project.tree_blocks()) > 0
        True
        """
        return self._do("blocks")["titles"]

    def trees(self, block: int | str = 1) -> TreeSet:
        """A block of trees.

        Parameters
        ----------
        block : int or str
            Its number from 1, or its title.

        Returns
        -------
        TreeSet
            With the support and values that Mesquite holds for them.

        Examples
        --------
        >>> len(project.trees(1)) > 1
        True
        """
        titles = self.tree_blocks()
        number = titles.index(block) + 1 if isinstance(block, str) and block in titles else block
        if not isinstance(number, int) or not 1 <= number <= len(titles):
            has = listing(map(repr, titles)) or "none"
            raise TreesetsError(f"The project has no tree block {block!r}. It has {has}.")
        return tree_messages.from_message(self._do("trees", number - 1))

    def add_trees(self, trees: TreesLike, title: str = "Trees") -> str:
        """Store trees as a new block, with a new block of taxa if need be.

        Parameters
        ----------
        trees : TreeSet or what `as_trees` takes
            Their taxa are matched by name.
        title : str
            The title that is wanted.

        Returns
        -------
        str
            The title that the block got.

        Examples
        --------
        >>> project.add_trees(project.trees(1)[0], "First tree")
        'First tree'
        """
        trees = trees if isinstance(trees, Tree) else as_trees(trees)
        return self._do("store", wire.encode(tree_messages.to_message(trees)), title)["title"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Save the project.

        Parameters
        ----------
        path : path
            The NEXUS file to write.

        Examples
        --------
        >>> project.save("copy.nex")
        """
        from treesets.io.output import check_output

        check_output(path)
        folder, name = os.path.split(os.path.abspath(path))
        self._do("save", folder + os.sep, name)

    def close(self) -> None:
        """Close the project without saving.

        Examples
        --------
        >>> mesquite.open("examples/batch.nex").close()
        """
        self._do("close")


def run_batch(file: Path, folder: Path | None, log: Callable[[str], object] | None) -> None:
    """Run a file's script to its end, for a process that will leave without Python's clean-up."""
    file.open("rb").close()
    mesquite = Mesquite(folder, log=log)
    try:
        mesquite.open(file)
        mesquite._settle()
    finally:
        mesquite._remove_home()
