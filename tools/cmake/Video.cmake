# qosopt-profile, and the module with which `verify` decodes, are built when FFmpeg 4.4 or later is
# there, unless QOSOPT_VIDEO says otherwise.
set(QOSOPT_VIDEO AUTO CACHE STRING "Build the parts that need libavcodec: ON, OFF or AUTO")
set(video_modules libavcodec>=58.134 libavformat libavutil libswscale)
if(QOSOPT_VIDEO STREQUAL AUTO)
  pkg_check_modules(QOSOPT_LIBAV QUIET IMPORTED_TARGET ${video_modules})
elseif(QOSOPT_VIDEO)
  pkg_check_modules(QOSOPT_LIBAV REQUIRED IMPORTED_TARGET ${video_modules})
endif()

if(TARGET PkgConfig::QOSOPT_LIBAV)
  file(GLOB video_sources CONFIGURE_DEPENDS src/video/*.c)
  list(FILTER video_sources EXCLUDE REGEX "/(main|module)\\.c$")
  add_library(qosopt_video_static STATIC ${video_sources})
  set_target_properties(qosopt_video_static PROPERTIES
    POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  target_include_directories(qosopt_video_static PUBLIC src)
  target_link_libraries(qosopt_video_static PUBLIC qosopt_program PkgConfig::QOSOPT_LIBAV m)

  add_library(qosopt_video MODULE src/video/module.c)
  set_target_properties(qosopt_video PROPERTIES OUTPUT_NAME qosopt-video PREFIX "")
  target_link_options(qosopt_video PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)

  add_executable(qosopt_profile src/video/main.c)
  set_target_properties(qosopt_profile PROPERTIES OUTPUT_NAME qosopt-profile)
  add_dependencies(qosopt_profile qosopt_video)

  qosopt_strict(qosopt_video_static)
  foreach(target qosopt_video qosopt_profile)
    target_link_libraries(${target} PRIVATE qosopt_video_static)
    qosopt_strict(${target})
  endforeach()
endif()
