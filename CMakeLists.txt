cmake_minimum_required(VERSION 3.21)
project(qosopt VERSION 0.2.0 LANGUAGES C
        DESCRIPTION "SCHED_DEADLINE budgets for soft real-time tasks")

# Exact bandwidth needs 128-bit integers, which compilers offer only on 64-bit targets.
if(CMAKE_SIZEOF_VOID_P LESS 8)
  message(FATAL_ERROR "qosopt needs a 64-bit target, such as x86-64 or aarch64. For a 32-bit box, "
                      "run it on another machine and copy its exports across.")
endif()

option(QOSOPT_PROGRAMS "Build the programs" ${PROJECT_IS_TOP_LEVEL})
option(QOSOPT_INSTALL "Add the rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(QOSOPT_TESTS "Build the test suite" OFF)
option(QOSOPT_BENCHMARKS "Build the benchmark" OFF)
option(QOSOPT_WERROR "Treat warnings as errors" OFF)
set(QOSOPT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(tools/cmake/Flags.cmake)
include(tools/cmake/Dependencies.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|program|video)/")

# The program and the tests link this archive, which spares the program a library at start-up.
add_library(qosopt_static STATIC ${library_sources})
set_target_properties(qosopt_static PROPERTIES
  OUTPUT_NAME qosopt POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(qosopt_static PUBLIC include PRIVATE src)
set_source_files_properties(src/base/context.c PROPERTIES
  COMPILE_DEFINITIONS QOSOPT_VERSION="${PROJECT_VERSION}")
target_link_libraries(qosopt_static PRIVATE qosopt_dependencies)
qosopt_strict(qosopt_static)

include(tools/cmake/Shared.cmake)

if(QOSOPT_PROGRAMS OR QOSOPT_TESTS OR QOSOPT_BENCHMARKS)
  # What both programs share. It prints and has globals, so it is no part of the library.
  file(GLOB program_sources CONFIGURE_DEPENDS src/program/*.c)
  add_library(qosopt_program STATIC ${program_sources})
  set_target_properties(qosopt_program PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(qosopt_program PUBLIC src)
  target_link_libraries(qosopt_program PUBLIC qosopt_static)
  qosopt_strict(qosopt_program)

  file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS src/cli/*.c)
  add_executable(qosopt_cli ${cli_sources})
  set_target_properties(qosopt_cli PROPERTIES OUTPUT_NAME qosopt)
  target_link_libraries(qosopt_cli PRIVATE qosopt_program)
  qosopt_strict(qosopt_cli)
  include(tools/cmake/StartUp.cmake)
  include(tools/cmake/Video.cmake)
endif()

if(QOSOPT_INSTALL)
  include(tools/cmake/Install.cmake)
  if(PROJECT_IS_TOP_LEVEL)
    include(tools/cmake/Package.cmake)
  endif()
endif()
if(QOSOPT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(QOSOPT_BENCHMARKS)
  add_subdirectory(tools/benchmarks)
endif()
if(QOSOPT_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
