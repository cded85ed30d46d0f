"""Writing alignments for other programs to search."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from treesets.io.alignments.alignment import FIRST_CHOICE, STATES, Alignment
from treesets.io.output import PathLike, replacing
from treesets.io.program_names import nexus_names, plain_names, warn_of_new_names
from treesets.io.trees.writing import NEXUS_SUFFIXES
from treesets.runtime.errors import TreesetsError, listing

SUFFIXES = {"fasta": ".fasta", "phylip": ".phy", "nexus": ".nex"}


def suffix_for(alignment: Alignment, format: str | None = None) -> str:
    """By default FASTA, or NEXUS where only that can say what the characters are."""
    if format is None:
        format = "fasta" if alignment.kind in ("dna", "protein") else "nexus"
    if format not in SUFFIXES:
        raise TreesetsError(f"There is no format '{format}'. Choose from {listing(SUFFIXES)}.")
    return SUFFIXES[format]


def _one_symbol(kind: str, choice: str) -> str:
    """For formats in which a cell cannot list its states."""
    from Bio.Data.IUPACData import ambiguous_dna_values

    if kind != "dna":
        return "X" if kind == "protein" else "?"
    bases = set(choice[1:-1].replace("U", "T"))
    codes = (code for code, its in ambiguous_dna_values.items() if set(its) == bases)
    return next(codes, "N").replace("X", "N")


def _rows(alignment: Alignment, listed: bool) -> Iterator[str]:
    tables = {
        kind: {
            FIRST_CHOICE + place: choice if listed else _one_symbol(kind, choice)
            for place, choice in enumerate(alignment.choices)
        }
        | {ord(symbol): "-" for symbol in ".~"}
        | {ord(symbol): "?" for symbol in ("!" if kind == "protein" else "!*")}
        for kind in STATES
    }
    for row in alignment.cells:
        text = row.astype("<u4").tobytes().decode("utf-32-le")
        yield "".join(text[a:b].translate(tables[kind]) for kind, a, b in alignment.stretches)


def _nexus_format(alignment: Alignment) -> str:
    def datatype(kind: str, start: int, stop: int) -> str:
        ribose = kind == "dna" and (alignment.cells[:, start:stop] == ord("U")).any()
        return "RNA" if ribose else kind.upper()

    if alignment.kind == "mixed":
        parts = (f"{datatype(*s)}:{s.start + 1}-{s.stop}" for s in alignment.stretches)
        return f"DATATYPE=MIXED({','.join(parts)})"
    if alignment.kind != "standard":
        return f"DATATYPE={datatype(alignment.kind, 0, alignment.sites)}"
    used = {*map(chr, np.unique(alignment.cells)), *"".join(alignment.choices), "0", "1"}
    symbols = "".join(symbol for symbol in STATES["standard"] if symbol in used)
    case = "" if symbols == symbols.upper() else "RESPECTCASE "
    return f'DATATYPE=STANDARD {case}SYMBOLS="{symbols}"'


def write_alignment(path: PathLike, alignment: Alignment, inputs: Iterable[PathLike] = ()) -> None:
    """NEXUS or relaxed PHYLIP if the file's name ends like theirs, and otherwise FASTA."""
    suffix, count = Path(path).suffix.lower(), len(alignment.taxa)
    nexus = suffix in NEXUS_SUFFIXES
    names = (nexus_names if nexus else plain_names)(alignment.taxa)
    warn_of_new_names(alignment.taxa, names)
    width = max(9, *map(len, names))
    rows = zip(names, _rows(alignment, listed=nexus), strict=True)
    with replacing(path, inputs) as file:
        if nexus:
            file.write(
                f"#NEXUS\n\nBEGIN DATA;\n\tDIMENSIONS NTAX={count} NCHAR={alignment.sites};\n"
                f"\tFORMAT {_nexus_format(alignment)} MISSING=? GAP=-;\n\tMATRIX\n"
            )
            file.writelines(f"\t\t{name:{width}} {row}\n" for name, row in rows)
            file.write("\t;\nEND;\n")
        elif suffix in (".phy", ".phylip"):
            file.write(f"{count} {alignment.sites}\n")
            file.writelines(f"{name:{width}} {row}\n" for name, row in rows)
        else:
            file.writelines(f">{name}\n{row}\n" for name, row in rows)
