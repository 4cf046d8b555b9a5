# The linker takes a function from an archive only when no object file has it.
add_executable(qosopt_fixed_times programs/fixed_times.c ${PROJECT_SOURCE_DIR}/src/video/main.c)
set_target_properties(qosopt_fixed_times PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_options(qosopt_fixed_times PRIVATE -Wall -Wextra $<$<BOOL:${QOSOPT_WERROR}>:-Werror>)
target_link_libraries(qosopt_fixed_times PRIVATE qosopt_video_static)
add_dependencies(qosopt_tests qosopt_fixed_times)
