pkg_check_modules(TEST_PACKAGES REQUIRED IMPORTED_TARGET criterion jansson)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.c)
list(FILTER test_sources EXCLUDE REGEX "/tests/(fuzz|[a-z]+/programs)/")
add_executable(qosopt_tests ${test_sources})
set_target_properties(qosopt_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(qosopt_tests PRIVATE . ../src)
target_compile_options(qosopt_tests PRIVATE -Wall -Wextra $<$<BOOL:${QOSOPT_WERROR}>:-Werror>)
target_compile_definitions(qosopt_tests PRIVATE
  SOURCE_DIR="${PROJECT_SOURCE_DIR}" BINARY_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(qosopt_tests PRIVATE qosopt_static qosopt_dependencies PkgConfig::TEST_PACKAGES)
target_link_options(qosopt_tests PRIVATE LINKER:--wrap=glp_simplex,--wrap=glp_mip_col_val)

find_library(ARB_LIBRARY flint-arb)
find_library(FLINT_LIBRARY flint REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
target_link_libraries(qosopt_tests PRIVATE $<$<BOOL:${ARB_LIBRARY}>:${ARB_LIBRARY}> ${FLINT_LIBRARY} ${GMP_LIBRARY})

# Optimising Criterion's macros takes longer than running them, except around numerical work.
list(FILTER test_sources INCLUDE REGEX "/tests/(base|cli|export|hardening|input|output|report|sweep)/[^/]*$")
set_source_files_properties(${test_sources} PROPERTIES COMPILE_OPTIONS -O0)

add_executable(qosopt_paced host/programs/paced.c)
set_target_properties(qosopt_paced PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(qosopt_paced PRIVATE _GNU_SOURCE)
# The tests weigh its memory.
target_compile_options(qosopt_paced PRIVATE -fno-sanitize=all)
target_link_options(qosopt_paced PRIVATE -fno-sanitize=all)
add_dependencies(qosopt_tests qosopt_paced)

add_test(NAME suite COMMAND qosopt_tests)
add_subdirectory(hardening)
if(TARGET qosopt_profile)
  add_subdirectory(video)
endif()
