format: 1
providers:
  - id: cherries
    kind: metric
    title: Cherry distance
    summary: Counts the pairs of sister taxa that only one of the two trees has.
    function: treesets_lab:cherry_distance
    unit: cherries
    needs: [rooted]
    topological: true

  - id: typical-length
    kind: consensus
    title: Tree of typical length
    summary: Picks the tree at a quantile of total branch length.
    function: treesets_lab:typical_length
    needs: [lengths]
    options:
      quantile:
        type: number
        default: 0.5
        minimum: 0
        maximum: 1
        help: 0 picks the shortest tree, and 1 the longest.

  - id: hanging
    kind: layout
    title: Hanging tree
    summary: Puts the root at the top and the leaves in a row below.
    function: treesets_lab:hanging
