tarry_library(problems reference.cpp)
target_link_libraries(tarry_problems PUBLIC tarry_continuation PRIVATE fmt::fmt)
