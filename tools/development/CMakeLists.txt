add_subdirectory(benchmarks)
add_subdirectory(fuzz)
