cmake_minimum_required(VERSION 3.18)

file(STRINGS include/bluegrain.h version_lines REGEX "^#define BG_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." version)
project(bluegrain VERSION ${version} LANGUAGES C
        DESCRIPTION "Small, evenly spread samples of large scattered data")
include(GNUInstallDirs)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(BLUEGRAIN_COMMAND "Build the command and its file formats" ${top_level})
option(BLUEGRAIN_INSTALL "Add the rules for installing" ${top_level})
option(BLUEGRAIN_CLBLAST "Use CLBlast, if it is found, for matrix products on a device" ON)
option(BLUEGRAIN_MPI "Build bluegrain-mpi with the command, if MPI is found" ON)
option(BLUEGRAIN_TESTS "Build the tests, which need Check" OFF)
option(BLUEGRAIN_WERROR "Treat warnings in the source as errors" OFF)
option(BLUEGRAIN_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# A fused multiply-add rounds once where the kernels round twice, and would change the rows chosen.
add_compile_options(-ffp-contract=off)
add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 CL_TARGET_OPENCL_VERSION=120)
if(BLUEGRAIN_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
if(BLUEGRAIN_COMMAND AND BLUEGRAIN_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(BLUEGRAIN_COMMAND)
  include(host/formats/las/laz/laszip.cmake)
endif()
add_subdirectory(host)

if(BLUEGRAIN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
