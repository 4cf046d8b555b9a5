# Through the link from /lib to /usr/lib, the prefix would seem to be /.
get_filename_component(_qosopt_folder "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
include("${_qosopt_folder}/qosopt-targets.cmake")
unset(_qosopt_folder)
