# The bootstraps of bootstrap.py in base R, which calls this with its counts:
#
#     Rscript bootstrap.R chapman DRAWS MARKED EXAMINED RECAPTURED RADIO_TAGS AVAILABLE
#     Rscript bootstrap.R darroch DRAWS MARKED... EXAMINED... RECAPTURED_BY_ROW...
#
# Prints the processor seconds, the peak of R's heap in MB, and the 95% limits.

BATCH <- 20000

chapman <- function(counts, size) {
  examined <- counts[2]
  both <- counts[3]
  rate <- counts[5] / counts[4]
  valid <- counts[1] * rate
  total <- (valid + 1) * (examined + 1) / (both + 1) - 1
  cells <- c(valid - both, examined - both, both, total - valid - examined + both)
  drawn <- rmultinom(size, round(total), cells)
  again <- drawn[3, ]
  scale <- rbinom(size, counts[4], rate) / counts[5]
  (pmax((drawn[1, ] + again) * scale, again) + 1) * (drawn[2, ] + again + 1) / (again + 1) - 1
}

darroch <- function(counts, size) {
  strata <- sqrt(length(counts) + 1) - 1
  rows <- seq_len(strata)
  cells <- 2 * strata + seq_len(strata^2)
  a <- counts[rows]
  b <- counts[strata + rows]
  m <- matrix(counts[cells], strata, byrow = TRUE)
  total <- sum(b * solve(m, a))
  seen <- c(a - rowSums(m), b - colSums(m), m)
  drawn <- rmultinom(size, round(total), c(seen, total - sum(seen)))
  m <- array(as.double(drawn[cells, ]), c(strata, strata, size))
  a <- drawn[rows, ] + colSums(aperm(m, c(2, 1, 3)))
  b <- drawn[strata + rows, ] + colSums(m)
  colSums(b * vapply(seq_len(size), function(n) solve.default(m[, , n], a[, n]), numeric(strata)))
}

arguments <- commandArgs(trailingOnly = TRUE)
method <- match.fun(arguments[1])
draws <- as.numeric(arguments[2])
counts <- as.numeric(arguments[-(1:2)])
sizes <- diff(unique(c(seq(0, draws, BATCH), draws)))
set.seed(1)
invisible(gc(reset = TRUE))
spent <- system.time({
  totals <- unlist(lapply(sizes, function(size) method(counts, size)))
  sd(totals)
  limits <- quantile(totals, c(0.025, 0.975))
})
heap <- gc()
cat(spent[["user.self"]] + spent[["sys.self"]], sum(heap[, ncol(heap)]), limits, "\n")
