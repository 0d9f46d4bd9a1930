# Without libFuzzer the targets are only declared, so that the linter knows how to compile them.
function(tarry_fuzzer name library)
  if(TARRY_SANITIZE MATCHES fuzzer)
    add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${name}.cpp entry.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT EXCLUDE_FROM_ALL ${name}.cpp entry.cpp)
  endif()
  target_compile_definitions(fuzz_${name} PRIVATE TARRY_FUZZ_TARGET=try_${name})
  target_link_libraries(fuzz_${name} PRIVATE ${library})
endfunction()

tarry_fuzzer(expression tarry_core)
tarry_fuzzer(spec tarry_problems)
