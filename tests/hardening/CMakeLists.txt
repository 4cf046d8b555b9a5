# Programs that take the library through its uses under conditions that Criterion cannot give.
function(hardening_program name)
  add_executable(qosopt_${name} ${ARGN} programs/${name}.c programs/journeys.c programs/scenarios.c)
  set_target_properties(qosopt_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(qosopt_${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_compile_options(qosopt_${name} PRIVATE -Wall -Wextra $<$<BOOL:${QOSOPT_WERROR}>:-Werror>)
  target_link_libraries(qosopt_${name} PRIVATE qosopt_static qosopt_dependencies)
endfunction()

hardening_program(threads EXCLUDE_FROM_ALL)
hardening_program(allocations)
foreach(function malloc calloc realloc reallocarray aligned_alloc strdup strndup free)
  target_link_options(qosopt_allocations PRIVATE LINKER:--wrap=${function})
endforeach()

add_dependencies(qosopt_tests qosopt_allocations)
target_compile_definitions(qosopt_tests PRIVATE LIBRARY_FILE="$<TARGET_FILE:qosopt_static>")
