#!/usr/bin/env python3
"""Hits and false alarms of `find_odd_genes`, on coalescent gene trees with planted faults.

python simulations/odd_gene_table.py --seeds 5

Every set has what must not be taken for a fault: genes that lack up to 30% of the taxa, rates that
differ among genes and branches, a tenth of the genes half unresolved, and two taxa whose branches
are long in every gene.

A moved tip becomes sister to a taxon in the farther half of the tree, and two such taxa are
swapped. A long tip gains three times the tree's height. A scrambled gene has its names shuffled. In
a paralogous gene, each taxon has either copy from a duplication twice as old as the tree.
"""

import argparse
from collections import Counter
from dataclasses import replace

import numpy as np

from make_gene_trees import gene_trees, yule_tree
from treesets.analysis.odd_genes.finding import find_odd_genes
from treesets.consensus_methods.genes.branch_counts import mean_branch_counts
from treesets.io.trees.reading import parse
from treesets.trees.pruning import without_tips
from treesets.trees.tree_set import TreeSet

TIP_FAULTS = ("moved", "swapped", "long")
GENE_FAULTS = ("scrambled", "paralogous")
ALWAYS_LONG = ("t0", "t1")
SETS = (
    (200, 50, 3.0),
    (200, 50, 1.0),
    (200, 50, 0.3),
    (200, 50, 0.1),
    (30, 50, 1.0),
    (200, 15, 1.0),
    (100, 300, 1.0),
)
"""Genes, taxa, and the species tree's mean branch in coalescent units."""


def planted_set(genes, taxa, mean_branch, seed, each=0):
    """The trees, and by gene the fault and its taxa. `each` genes get each kind of fault."""
    rng, species = np.random.default_rng(seed), yule_tree(taxa, mean_branch, seed)
    lines = gene_trees(species, genes + each, missing=(0, int(0.3 * taxa)), seed=seed)
    trees = list(parse("".join(lines)))
    apart = mean_branch_counts(TreeSet.from_trees([species]), np.arange(1))
    order = [species.taxa.index(name) for name in trees[0].taxa]
    apart = apart[np.ix_(order, order)]
    faults = [fault for fault in TIP_FAULTS + GENE_FAULTS for _ in range(each)]
    truth, made = {}, []
    for gene in range(genes):
        tree, names = trees[gene], ()
        if gene < len(faults):
            if faults[gene] == "paralogous":
                tree = _paralogous(tree, trees.pop(), rng)
            else:
                tree, names = _spoilt(tree, faults[gene], apart, rng)
            truth[gene] = faults[gene], names
        made.append(_as_estimated(tree, rng, blurred=gene >= 0.9 * genes))
    return TreeSet.from_trees(made), truth


def _height(tree):
    return tree.lengths[1 : tree.leaves[0] + 1].sum()


def _spoilt(tree, fault, apart, rng):
    ids, lengths, leaves = tree.taxon_ids.copy(), tree.lengths.copy(), tree.leaves
    one = rng.choice([leaf for leaf in leaves if tree.label(leaf) not in ALWAYS_LONG])
    away = apart[ids[one], ids[leaves]]
    other = rng.choice(leaves[away >= np.median(away)])  # in the farther half of the species tree
    names = tree.label(one), tree.label(other)
    if fault == "moved":  # its sequence is really the other's
        gone = np.arange(len(tree.taxa)) == ids[one]
        text = _pruned(tree, gone).newick()
        pair = f"({names[0]}:0,{names[1]}:0):"
        for before in "(,":
            text = text.replace(f"{before}{names[1]}:", before + pair, 1)
            if pair in text:
                break
        return parse(text)[0], names[:1]
    if fault == "long":
        lengths[one] += 3 * _height(tree)
        return replace(tree, lengths=lengths), names[:1]
    if fault == "swapped":
        ids[[one, other]] = ids[[other, one]]
        return replace(tree, taxon_ids=ids), names
    ids[leaves] = rng.permutation(ids[leaves])
    return replace(tree, taxon_ids=ids), ()


def _pruned(tree, gone):
    return without_tips(TreeSet.from_trees([tree]), gone[None])[0]


def _paralogous(tree, copy, rng):
    """A duplication twice as old as the tree, of which each taxon has kept either copy."""
    first = rng.permutation(len(tree.taxa)) < len(tree.taxa) / 2
    halves = _pruned(tree, first), _pruned(copy, ~first)
    parts = (f"{half.newick()[:-1]}:{2 * _height(tree) - _height(half)}" for half in halves)
    return parse(f"({','.join(parts)});")[0]


def _as_estimated(tree, rng, blurred):
    lengths = tree.lengths.copy()
    for leaf in tree.leaves:
        if tree.label(leaf) in ALWAYS_LONG:
            lengths[leaf] += 3 * _height(tree)
    lengths *= 0.01 * rng.lognormal(0, 0.7) * rng.lognormal(0, 0.3, len(tree))
    if blurred:
        lengths[(tree.taxon_ids < 0) & (rng.random(len(tree)) < 0.5)] = 0
    return replace(tree, lengths=lengths, rooted=False)


def tally(trees, truth):
    """Counts of the faults planted and found, and of the sound genes and tips and those flagged."""
    found, counts = find_odd_genes(trees), Counter()
    sound = ~np.isnan(found.taxon_scores)
    for gene, (fault, names) in truth.items():
        ids = [trees.taxon_id(name) for name in names]
        sound[gene, ids or slice(None)] = False
        counts[f"planted {fault}"] += len(ids) or 1
        counts[fault] += int(found.odd_taxa[gene, ids].sum() if ids else found.odd_genes[gene])
    whole = [gene for gene, (fault, _) in truth.items() if fault in GENE_FAULTS]
    counts["sound genes"] = len(trees) - len(whole)
    counts["false genes"] = int(np.delete(found.odd_genes, whole).sum())
    counts["sound tips"], counts["false tips"] = int(sound.sum()), int(found.odd_taxa[sound].sum())
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()
    faults = TIP_FAULTS + GENE_FAULTS
    print(f"| Genes | Taxa | Branch | {' | '.join(faults)} | false genes, tips | if clean |")
    for genes, taxa, mean_branch in SETS:
        spoilt, clean = Counter(), Counter()
        for seed in range(given.first_seed, given.first_seed + given.seeds):
            spoilt.update(tally(*planted_set(genes, taxa, mean_branch, seed, max(genes // 50, 1))))
            clean.update(tally(*planted_set(genes, taxa, mean_branch, seed)))
        cells = [f"{spoilt[fault]}/{spoilt[f'planted {fault}']}" for fault in faults]
        cells += [
            ", ".join(f"{c[f'false {of}']}/{c[f'sound {of}']:,}" for of in ("genes", "tips"))
            for c in (spoilt, clean)
        ]
        print(f"| {genes} | {taxa} | {mean_branch} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
