"""Telling from Mesquite's log whether a script failed. Mesquite itself only logs, and goes on."""

import re

_SIGNS = re.compile(
    "|".join(
        [
            r"treesets error: (?P<ours>.*)",
            r"The module \".*\", named in a command, was not found\.",
            r"A script has failed to execute properly.*",
            r".* did not respond to command .*",
            r"There has been a problem executing a script.*",
            r"Message from .*: .*(couldn't|could not) start.*",
            r".*Unable to activate .*",
            r"Script cancelled\.",
        ]
    )
)


def failures(log: str) -> list[str]:
    """Each distinct failure, in order."""
    found = (match["ours"] or match[0] for match in _SIGNS.finditer(log))
    return list(dict.fromkeys(line.strip() for line in found))
