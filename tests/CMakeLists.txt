if(CMAKE_CROSSCOMPILING)
  find_package(check CONFIG REQUIRED)
  set(check Check::check)
  set(settings BLUEGRAIN_TEST_PLATFORM=none)
else()
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(check REQUIRED IMPORTED_TARGET check)
  set(check PkgConfig::check)
  set(settings BLUEGRAIN_KERNEL_CACHE=${PROJECT_BINARY_DIR}/kernel-cache)
endif()

add_link_options($<$<C_COMPILER_ID:GNU>:-fno-lto>)

add_library(test_main STATIC support/main.c)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC ${check})

add_library(test_clouds STATIC support/clouds.c support/contexts.c support/more_jobs.c
            ${PROJECT_SOURCE_DIR}/host/programs/workloads/selftest_jobs.c)
target_include_directories(test_clouds PUBLIC ${PROJECT_SOURCE_DIR}/host
                                              ${PROJECT_SOURCE_DIR})
target_link_libraries(test_clouds PUBLIC test_main bluegrain_static m)

# Makes each test_NAME.c in or below the current folder a program, and the test PREFIX_NAME.
function(add_suites prefix)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS test_*.c)
  foreach(source ${sources})
    get_filename_component(stem ${source} NAME_WE)
    string(REGEX REPLACE "^test" ${prefix} name ${stem})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_main ${ARGN})
    add_test(NAME ${name} COMMAND ${name})
    set_property(TEST ${name} PROPERTY ENVIRONMENT ${settings})
  endforeach()
endfunction()

add_subdirectory(library)
if(NOT CMAKE_CROSSCOMPILING)
  add_subdirectory(kernels)
  # A name that the two headers define differently is an error.
  add_test(NAME opencl_fallback_header
           COMMAND ${CMAKE_C_COMPILER} -std=c11 -fsyntax-only -Werror -DCL_TARGET_OPENCL_VERSION=120
                   -I${PROJECT_SOURCE_DIR}/host
                   -include ${PROJECT_SOURCE_DIR}/include/bluegrain_cl.h
                   -x c ${PROJECT_SOURCE_DIR}/host/library/opencl/fallback/CL/cl.h)
endif()
if(BLUEGRAIN_COMMAND)
  add_subdirectory(formats)
  add_subdirectory(programs/command)
  add_subdirectory(faults)
  add_subdirectory(fuzz)
endif()
if(TARGET bluegrain_mpi)
  add_subdirectory(programs/mpi)
endif()
