find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(QOSOPT_PACKAGES REQUIRED IMPORTED_TARGET yaml-0.1 fftw3 nettle zlib)

# Neither has a pkg-config file.
find_library(QOSOPT_GLPK glpk REQUIRED)
find_library(QOSOPT_FFTW_THREADS fftw3_threads REQUIRED)

# Headers only: the dense solvers load the libraries when they are first used.
find_path(QOSOPT_LAPACKE_HEADERS lapacke.h PATH_SUFFIXES openblas REQUIRED)

# Likewise, `import` loads Expat, and a JSON data file loads Jansson.
find_path(QOSOPT_JANSSON_HEADERS jansson.h REQUIRED)
find_path(QOSOPT_EXPAT_HEADERS expat.h REQUIRED)

add_library(qosopt_dependencies INTERFACE)
target_include_directories(qosopt_dependencies SYSTEM INTERFACE
  ${QOSOPT_LAPACKE_HEADERS} ${QOSOPT_EXPAT_HEADERS} ${QOSOPT_JANSSON_HEADERS})
target_link_libraries(qosopt_dependencies INTERFACE
  ${QOSOPT_GLPK} ${QOSOPT_FFTW_THREADS} PkgConfig::QOSOPT_PACKAGES Threads::Threads m
  ${CMAKE_DL_LIBS})
