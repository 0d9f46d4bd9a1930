add_subdirectory(figures)
add_subdirectory(cli)
