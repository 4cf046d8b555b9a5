# Loading GLPK, FFTW, libyaml and what they need takes a fifth of the main job. Where the system has
# them as archives the program links those, and the shared libraries behind them drop out.
option(QOSOPT_LINK_ARCHIVES "Link the program's dependencies statically where possible" ON)
if(NOT QOSOPT_LINK_ARCHIVES OR QOSOPT_SANITIZE)
  return()
endif()

set(archives "")
foreach(file libglpk.a libfftw3_threads.a libfftw3.a libyaml.a libnettle.a libamd.a libcolamd.a
             libsuitesparseconfig.a libgmp.a libz.a libltdl.so.7)
  string(MAKE_C_IDENTIFIER "QOSOPT_${file}" found)
  find_library(${found} ${file})
  mark_as_advanced(${found})
  if(${found})
    list(APPEND archives ${${found}})
  endif()
endforeach()

include(CheckCSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(CMAKE_REQUIRED_LIBRARIES ${archives} Threads::Threads m ${CMAKE_DL_LIBS})
check_c_source_compiles("
  #include <fftw3.h>
  #include <glpk.h>
  #include <yaml.h>
  int main(void) {
    fftw_make_planner_thread_safe();
    return glp_intopt(glp_create_prob(), 0) + !yaml_get_version_string() +
           !fftw_plan_dft_1d(1, 0, 0, 1, 0);
  }" QOSOPT_ARCHIVES_LINK)
cmake_pop_check_state()

if(QOSOPT_ARCHIVES_LINK)
  target_link_options(qosopt_cli PRIVATE LINKER:--as-needed)
  # An archive serves only what comes before it.
  target_link_libraries(qosopt_cli PRIVATE qosopt_static ${archives})
endif()
