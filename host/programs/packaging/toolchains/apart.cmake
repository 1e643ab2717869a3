# Keeps this machine's headers and libraries out of a build for another. OpenCL's headers suit
# every system, and are copied to the folder that it expects.
set(CMAKE_FIND_ROOT_PATH ${CMAKE_BINARY_DIR}/root)
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
foreach(kind INCLUDE LIBRARY PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()

if(NOT OpenCL_INCLUDE_DIR)
  set(OpenCL_INCLUDE_DIR ${CMAKE_BINARY_DIR}/root/include CACHE PATH "OpenCL's headers")
  file(COPY /usr/include/CL DESTINATION ${OpenCL_INCLUDE_DIR})
  file(COPY /usr/include/CL/ DESTINATION ${OpenCL_INCLUDE_DIR}/OpenCL)
endif()
