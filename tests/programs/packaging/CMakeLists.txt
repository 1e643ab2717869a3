# A user's project. With SOURCE it takes the library from a checkout, and otherwise finds it.
cmake_minimum_required(VERSION 3.18)
project(user LANGUAGES C CXX)

if(SOURCE)
  add_subdirectory(${SOURCE} bluegrain)
else()
  find_package(bluegrain 0.1 REQUIRED)
endif()

add_executable(in_c user.c)
target_link_libraries(in_c PRIVATE bluegrain::bluegrain)

configure_file(user.c user.cpp COPYONLY)
add_executable(in_cpp ${CMAKE_CURRENT_BINARY_DIR}/user.cpp)
target_compile_options(in_cpp PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(in_cpp PRIVATE bluegrain::bluegrain_static)
