"""The parts of the names that programs give their files."""

import re

PACKED = re.compile(r"\.(gz|bz2|xz)\Z")
RAXML_PREFIX = re.compile(r"RAxML_\w+\.")


def file_stem(path: str) -> str:
    """run1 for data/run1.t.gz."""
    name = PACKED.sub("", base_name(path))
    return name.rpartition(".")[0] or name


def base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]
