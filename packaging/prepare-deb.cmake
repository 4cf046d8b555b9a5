# CPack runs this on the staged files: Debian compresses man pages, and no umask may show.
file(GLOB_RECURSE pages ${CPACK_TEMPORARY_DIRECTORY}/*/qosopt.1)
if(pages)
  execute_process(COMMAND gzip -9n ${pages} COMMAND_ERROR_IS_FATAL ANY)
endif()
execute_process(COMMAND chmod -R u=rwX,go=rX ${CPACK_TEMPORARY_DIRECTORY}
                COMMAND_ERROR_IS_FATAL ANY)
