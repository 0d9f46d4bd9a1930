# Takes a model of desolve_models.c, its history and the end. Prints the solver's seconds and the last value.
library(deSolve)

arguments <- commandArgs(trailingOnly = TRUE)
history <- as.numeric(arguments[2])
end <- as.numeric(arguments[3])

stopifnot(tools::Rcmd(c("SHLIB", "desolve_models.c")) == 0)
dyn.load(paste0("desolve_models", .Platform$dynlib.ext))

# With interpol = 2 the past is read from the solver's own polynomials, and not from cubics.
last_value <- function() {
  solution <- dede(
    y = c(u = history), times = c(0, end), func = arguments[1], parms = history,
    dllname = "desolve_models", initfunc = "initialise",
    rtol = 1e-12, atol = 1e-12, hmax = 0.5, maxsteps = 1e7, control = list(mxhist = 1e4, interpol = 2)
  )
  solution[2, "u"]
}

# The clock counts milliseconds, so runs are timed in tens.
ten_runs <- function() system.time(replicate(10, last_value()))[["user.self"]]
cat(sprintf("\n%g %.17g\n", min(replicate(3, ten_runs())) / 10, last_value()))
