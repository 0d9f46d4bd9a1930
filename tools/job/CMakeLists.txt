# What the command line and the Python module share.
tarry_tool_library(job
  find_spec.cpp
  job.cpp
  summary/points.cpp
  summary/summary.cpp
  summary/sweep.cpp
  summary/table.cpp)
target_link_libraries(tarry_job PUBLIC tarry_report PRIVATE fmt::fmt)
target_compile_options(tarry_job PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
