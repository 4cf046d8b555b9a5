# The shared library is linked from the archive's objects, so that each source is compiled once.
add_library(qosopt_shared SHARED $<TARGET_OBJECTS:qosopt_static>)
add_dependencies(qosopt_shared qosopt_static)
set(exports ${PROJECT_SOURCE_DIR}/packaging/exports.map)
set_target_properties(qosopt_shared PROPERTIES
  OUTPUT_NAME qosopt EXPORT_NAME qosopt LINKER_LANGUAGE C LINK_DEPENDS ${exports}
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(qosopt_shared INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(qosopt_shared PRIVATE qosopt_dependencies)
target_link_options(qosopt_shared PRIVATE LINKER:--version-script=${exports} LINKER:--as-needed)

# What a parent project links.
if(BUILD_SHARED_LIBS)
  add_library(qosopt::qosopt ALIAS qosopt_shared)
else()
  add_library(qosopt::qosopt ALIAS qosopt_static)
endif()
if(NOT QOSOPT_INSTALL)
  set_target_properties(qosopt_shared PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
