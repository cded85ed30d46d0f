import json
from typing import Annotated

import typer


def command(
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """List and check the metrics, consensus methods, layouts and embeddings.

    It loads each function, and exits with status 1 if anything is wrong.
    """
    from treesets.providers.manifest import KINDS
    from treesets.providers.registry import registry
    from treesets.runtime.errors import TreesetsError

    sound, problems = registry().checked()
    if as_json:
        listed = [
            {"id": p.id, "kind": p.kind, "title": p.title, "from": p.origin}
            | {"needs": p.needs, "options": p.settings({})}
            for p in sound
        ]
        print(json.dumps({"providers": listed, "problems": problems}, indent=2))
    else:
        for kind in KINDS:
            print(kind)
            for p in (p for p in sound if p.kind == kind):
                origin = "" if p.origin == "treesets" else f"  (from {p.origin})"
                print(f"  {p.id:<18}{p.title}{origin}")
                for option in p.options.values():
                    choices = f" ({', '.join(option.choices)})" if option.choices else ""
                    default = str(option.default).lower()
                    print(f"{'':22}{option.name}={default}{choices}  {option.help}")
    if problems:
        raise TreesetsError("\n".join(problems))
