# Lets the compiler vectorise the square roots and comparisons that build a table.
set(options -fno-math-errno -fno-trapping-math)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Otherwise GCC regroups the ANDs of a visit, and runs out of registers for the rows' addresses.
  list(APPEND options -fno-tree-reassoc -fno-tree-ter)
endif()
set_source_files_properties(module.cpp PROPERTIES COMPILE_OPTIONS "${options}")
add_kernel(join module.cpp)
