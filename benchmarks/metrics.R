# The R peers of metrics.py, which runs this.
#   Rscript metrics.R path|kc TREES OUT [LAMBDA]   OUT gets the seconds, then the upper triangle by rows
#   Rscript metrics.R nni|spr TREES OUT TAXA PAIRS MOVES...
#       TREES gets pairs of trees that are so many random moves apart, and OUT phangorn's SPR.dist of each
arguments <- commandArgs(trailingOnly = TRUE)
task <- arguments[1]
numbers <- as.numeric(arguments[-(1:3)])
suppressMessages(library(phangorn))

if (task %in% c("path", "kc")) {
  trees <- read.tree(arguments[2])
  if (task == "path") {
    trees <- unroot(trees)
    seconds <- system.time(values <- path.dist(trees))
  } else {
    options(rgl.useNULL = TRUE)
    suppressMessages(library(treespace))
    seconds <- system.time(values <- multiDist(trees, lambda = numbers[1]))
  }
  results <- c(seconds[["elapsed"]], as.vector(values))
} else {
  set.seed(1)
  move <- if (task == "nni") rNNI else rSPR
  results <- numeric()
  for (moves in rep(numbers[-(1:2)], each = numbers[2])) {
    start <- end <- rtree(numbers[1], rooted = FALSE, br = NULL)
    for (step in seq_len(moves)) end <- move(end, moves = 1)
    write.tree(c(start, end), arguments[2], append = TRUE)
    results <- c(results, SPR.dist(start, end))
  }
}
writeBin(as.double(results), arguments[3])
