"""Distances between trees.

These rules hold for every metric. Taxa are matched by name, and the order of taxa or of children
changes nothing. A node with one child is merged into its branch, and a branch above the root is
ignored. Beyond the RF family, working memory does not grow with the number of trees, and a metric
can be cancelled in the middle of a pair.

For one pair of trees with n taxa, each having k splits that the other lacks, the time is:

    rf, wrf, kf                    n or less
    cid, matching-split            nk + k**3 at worst
    quartet, triplet               n + k**2 at worst, and n**2 at worst with polytomies
    path, kc                       n**2
    geodesic                       nk + k**4 at worst
    nni, spr                       about n + k**2
"""
