add_subdirectory(benchmarks)
add_subdirectory(fuzz)
add_subdirectory(gallery)
