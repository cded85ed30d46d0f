"""Compile all the Java with every warning as an error. The plugin's needs real Mesquite."""

import tempfile
from pathlib import Path

from treesets import TreesetsError
from treesets_bridge.jdk import bridge_sources, compile_java
from treesets_plugin.mesquite_folder import find_mesquite
from treesets_plugin.modules import plugin_sources

try:
    sources, class_path = plugin_sources()[0], find_mesquite().class_path
except TreesetsError:
    print("SKIPPED javac -Xlint on the plugin: there is no Mesquite 4")
    sources, class_path = bridge_sources(), []
with tempfile.TemporaryDirectory() as classes:
    # The `path` warnings are about the manifests of Mesquite's own jars.
    compile_java(sources, Path(classes), class_path, "-Xlint:all,-path", "-Werror")
print(f"javac -Xlint: {len(sources)} files are clean")
