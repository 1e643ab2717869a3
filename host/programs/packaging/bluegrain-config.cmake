include(${CMAKE_CURRENT_LIST_DIR}/bluegrain-target.cmake)

# Only the static library needs its dependencies' development files.
find_package(OpenCL QUIET)
find_package(Threads QUIET)
if(OpenCL_FOUND AND Threads_FOUND)
  include(${CMAKE_CURRENT_LIST_DIR}/bluegrain_static-target.cmake)
endif()
