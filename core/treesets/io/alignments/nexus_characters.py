"""The CHARACTERS, DATA and DISTANCES blocks of NEXUS files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from treesets.io.alignments.alignment import (
    Alignment,
    Stretch,
    check_names,
    count_cells,
    from_rows,
    with_matches_filled,
)
from treesets.io.labels import unquoted
from treesets.runtime.errors import TreesetsError, counted
from treesets.trees.tree import taxon_key

# An apostrophe inside a word opens no quotation. Curly ones are a word processor's work.
_QUOTED = r"""(?<![^\s(),;=\]])(?:'(?:[^']++|'')*+'|"[^"\n]*+"|‘[^’\n]*+’|“[^”\n]*+”)"""
_LANDMARK = re.compile(rf"""(?=[;\['"‘“])(?:[;\[]|{_QUOTED})""")
_BRACKET = re.compile(r"[\[\]]")
_WORD = re.compile(rf"{_QUOTED}|\S+")
_SETTING = re.compile(rf"(\w+)(?:\s*=\s*({_QUOTED}|\w+\s*\([^)]*\)|\S+))?")
_MATRIX_WORD = re.compile(rf"\n|{_QUOTED}|(?:[^\s({{]++|\([^()\n]*+\)|\{{[^{{}}\n]*+\}}|[({{])++")
_STRETCH = re.compile(r"(\w+)\s*:\s*(\d+)\s*-\s*(\d+|\.)")
_KINDS = {
    **dict.fromkeys(("dna", "rna", "nucleotide"), "dna"),
    **dict.fromkeys(("standard", "restriction"), "standard"),
    "protein": "protein",
}


@dataclass
class NexusBlock:
    kind: str
    commands: dict[str, str] = field(default_factory=dict)
    """What follows each command's name."""
    taxa: list[str] = field(default_factory=list)
    """Its own labels, or those of the TAXA block that it belongs to."""

    @property
    def title(self) -> str:
        return " ".join(_words(self.commands.get("title", "")))

    @property
    def has_states(self) -> bool:
        """Whether it is a matrix of discrete characters."""
        datatype = self.settings("format").get("datatype", "standard").lower()
        return self.kind in ("characters", "data") and (datatype in _KINDS or "mixed" in datatype)

    def settings(self, command: str) -> dict[str, str]:
        pairs = _SETTING.findall(self.commands.get(command, ""))
        return {key.lower(): unquoted(value) for key, value in pairs}

    def is_on(self, switch: str) -> bool:
        settings = self.settings("format")
        value = next((v for key, v in settings.items() if key in (switch, switch + "d")), "no")
        return value.lower() not in ("no", "off", "false")

    def dimension(self, key: str) -> int:
        value = self.settings("dimensions").get(key, "")
        return int(value) if re.fullmatch("[0-9]{1,10}", value) else 0


def _words(text: str) -> list[str]:
    return [unquoted(word) for word in _WORD.findall(text)]


def _commands(text: str) -> Iterator[str]:
    """Each command without its comments, and last whatever lacks a semicolon."""
    pieces, start, at = list[str](), 0, 0
    while landmark := _LANDMARK.search(text, at):
        at = landmark.end()
        if landmark[0] == ";":
            yield "".join([*pieces, text[start : landmark.start()]])
            pieces, start = [], at
        elif landmark[0] == "[":
            pieces.append(text[start : landmark.start()])
            depth = 1
            while depth and (bracket := _BRACKET.search(text, at)):
                depth, at = depth + (1 if bracket[0] == "[" else -1), bracket.end()
            start = at = len(text) if depth else at
    yield "".join([*pieces, text[start:]])


def read_blocks(text: str) -> list[NexusBlock]:
    blocks: list[NexusBlock] = []
    inside = False
    for command in _commands(text):
        if not inside:
            if begin := re.search(r"\bbegin\s+(\w+)\s*\Z", command, re.IGNORECASE):
                inside = True
                blocks.append(NexusBlock(begin[1].lower()))
        elif keyword := re.match(r"\s*([A-Za-z]+)", command):
            inside = keyword[1].lower() not in ("end", "endblock")
            blocks[-1].commands.setdefault(keyword[1].lower(), command[keyword.end() :])
    declared: list[NexusBlock] = []
    for block in blocks:
        link = _key(block.settings("link").get("taxa", ""))
        linked = [each for each in declared if _key(each.title) == link] or declared
        block.taxa = _words(block.commands.get("taxlabels", ""))
        if block.kind == "taxa":
            declared.append(block)
        elif linked and not block.taxa:
            block.taxa = linked[-1].taxa
    return blocks


def _key(name: str) -> str:
    return taxon_key(name).lower()


def _matrix_words(name: str, block: NexusBlock) -> list[str]:
    """With a line feed for the end of each line."""
    if "matrix" not in block.commands:
        raise TreesetsError(f"The {block.kind.upper()} block of {name} has no MATRIX.")
    return _MATRIX_WORD.findall(block.commands["matrix"])


def _is_labelled(block: NexusBlock) -> bool:
    settings = block.settings("format")
    return "nolabels" not in settings and settings.get("labels", "").lower() != "no"


def _rows(name: str, block: NexusBlock, sites: int) -> dict[str, str]:
    """Each taxon's symbols. An interleaved row ends with its line, and another when it is full."""
    interleaved, labelled = block.is_on("interleave"), _is_labelled(block)
    known = {_key(taxon): taxon for taxon in block.taxa}
    pieces: dict[str, list[str]] = {}
    lengths: dict[str, int] = {}
    taxon, new_line, begun = None, True, 0
    for word in _matrix_words(name, block):
        if word == "\n":
            new_line = True
            continue
        if taxon is None or (new_line if interleaved else lengths[taxon] >= sites):
            if not labelled and not block.taxa:
                raise TreesetsError(f"The matrix of {name} has no labels, and no TAXLABELS.")
            taxon = _taxon(word, block, known) if labelled else block.taxa[begun % len(block.taxa)]
            if taxon in pieces and not interleaved:
                raise TreesetsError(f"{name} has two rows for '{taxon}'. Rename one of them.")
            pieces.setdefault(taxon, [])
            lengths.setdefault(taxon, 0)
            begun, new_line = begun + 1, False
            if labelled:
                continue
        elif new_line and len(word) > 1 and _key(unquoted(word)) in known:
            break  # the next taxon, although this row is not full
        new_line = False
        pieces[taxon].append(symbols := "".join(word.split()))
        lengths[taxon] += count_cells(symbols)
    for taxon, length in lengths.items():
        if length != sites:
            raise TreesetsError(
                f"{name} promises {counted(sites, 'character')} (NCHAR), but the row of "
                f"'{taxon[:60]}' does not have that many: reading it gave {length:,}."
            )
    return {taxon: "".join(row) for taxon, row in pieces.items()}


def _taxon(word: str, block: NexusBlock, known: dict[str, str]) -> str:
    label = unquoted(word)
    if _key(label) not in known and label.isdecimal() and 0 < int(label[:10]) <= len(block.taxa):
        return block.taxa[int(label) - 1]
    return known.setdefault(_key(label), label)


def _stretches(name: str, datatype: str, sites: int) -> list[Stretch]:
    """MrBayes writes several kinds as mixed(standard:1-166,dna:167-3246)."""
    if datatype in _KINDS:
        return [Stretch(_KINDS[datatype], 0, sites)]
    stretches = [
        Stretch(_KINDS.get(kind, ""), int(first) - 1, sites if last == "." else int(last))
        for kind, first, last in _STRETCH.findall(datatype)
    ]
    stretches.sort(key=lambda stretch: stretch.start)
    joints = [0, *(stretch.stop for stretch in stretches)]
    if [*(s.start for s in stretches), sites] != joints or not all(s.kind for s in stretches):
        raise TreesetsError(
            f"In {name}, DATATYPE={datatype} does not give each of the {sites:,} characters "
            "one of the kinds dna, rna, protein, standard and restriction."
        )
    return stretches


def read_characters(name: str, block: NexusBlock) -> Alignment:
    settings, sites = block.settings("format"), block.dimension("nchar")
    if not sites:
        raise TreesetsError(
            f"The matrix of {name} does not say how many characters (NCHAR) it has."
        )
    for form in ("transpose", "tokens"):
        if block.is_on(form):
            raise TreesetsError(
                f"The matrix of {name} has the format {form.upper()}, which treesets cannot read. "
                "Open it in Mesquite, and map it from there."
            )
    rows = _rows(name, block, sites)
    if (promised := block.dimension("ntax")) and len(rows) != promised:
        raise TreesetsError(
            f"{name} promises {counted(promised, 'taxon', 'taxa')} (NTAX), "
            f"but its matrix has {len(rows):,}."
        )
    stretches = _stretches(name, settings.get("datatype", "standard").lower(), sites)
    cased = block.is_on("respectcase") and stretches[0] == Stretch("standard", 0, sites)
    meanings = dict(re.findall(r"(\S)\s*=\s*(\([^)]*\)|\{[^}]*\}|\S)", settings.get("equate", "")))
    meanings["."] = "?"
    for setting, meaning in ("missing", "?"), ("gap", "-"), ("matchchar", "."):
        if len(symbol := settings.get(setting, meaning)) == 1:
            meanings[symbol] = meaning
    spelled = str if cased else str.upper
    table = {ord(spelled(s)[0]): spelled(meaning) for s, meaning in meanings.items()}
    symbols = [spelled(row).translate(table) for row in rows.values()]
    return with_matches_filled(from_rows(name, list(rows), symbols, stretches, block.title))


def read_distances(name: str, block: NexusBlock) -> tuple[np.ndarray, list[str]]:
    """A DISTANCES block's matrix, with NaN where it is missing, and its taxa."""
    settings, labelled = block.settings("format"), _is_labelled(block)
    count = block.dimension("ntax") or len(block.taxa)
    words = [word for word in _matrix_words(name, block) if word != "\n"]
    triangle = settings.get("triangle", "lower").lower()
    beside = "nodiagonal" in settings or settings.get("diagonal", "").lower() == "no"
    in_half = count * (count - 1) // 2
    size = in_half * (1 + (triangle == "both")) + count * (labelled + (not beside))
    if block.is_on("interleave") or len(words) != size or not (labelled or block.taxa):
        raise TreesetsError(
            f"The DISTANCES block of {name} is not a matrix of {counted(count, 'taxon', 'taxa')} "
            f"with TRIANGLE={triangle.upper()}, in one piece."
        )
    given = np.ones((count, count), bool) if triangle == "both" else np.tri(count, dtype=bool)
    given = given.T if triangle == "upper" else given
    np.fill_diagonal(given, not beside)
    matrix, taxa, waiting = np.full((count, count), np.nan), [], iter(words)
    for row in range(count):
        taxa.append(unquoted(next(waiting)) if labelled else block.taxa[row])
        for column, word in zip(np.flatnonzero(given[row]).tolist(), waiting, strict=False):
            if re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?|-0\.?0*", word):
                matrix[row, column] = abs(float(word))
            elif word != settings.get("missing", "?"):
                raise TreesetsError(
                    f"In {name}, row {row + 1} ({taxa[row]}), column {column + 1}: "
                    f"'{word[:40]}' is not a distance."
                )
    check_names(name, taxa)
    if len(uneven := np.argwhere(np.abs(matrix - matrix.T) > 1e-6 * np.fmax(matrix, matrix.T))):
        first, second = (taxa[index] for index in uneven[0])
        raise TreesetsError(f"{name} gives two distances between '{first}' and '{second}'.")
    np.fill_diagonal(matrix, 0)
    return np.fmax(matrix, matrix.T), taxa
