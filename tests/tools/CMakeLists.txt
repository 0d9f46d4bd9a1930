if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/figures/CMakeLists.txt)
  add_subdirectory(figures)
endif()
