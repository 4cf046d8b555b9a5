# A project that uses qosopt: the installed one, or the one at the git URL in REPOSITORY.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)
enable_testing()

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(qosopt GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(qosopt)
else()
  # A project that asks for the first release must find this one.
  find_package(qosopt 0.1 REQUIRED)
endif()

add_executable(consumer consumer.c)
set_target_properties(consumer PROPERTIES EXPORT_COMPILE_COMMANDS ON)
target_link_libraries(consumer PRIVATE qosopt::qosopt)
