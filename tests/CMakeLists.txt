find_package(PkgConfig REQUIRED)
pkg_check_modules(check REQUIRED IMPORTED_TARGET check)

add_link_options($<$<C_COMPILER_ID:GNU>:-fno-lto>)

add_library(test_main STATIC support/main.c)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC PkgConfig::check)

add_library(test_clouds STATIC support/clouds.c support/contexts.c)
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
    set_property(TEST ${name} PROPERTY
                 ENVIRONMENT BLUEGRAIN_KERNEL_CACHE=${PROJECT_BINARY_DIR}/kernel-cache)
  endforeach()
endfunction()

add_subdirectory(library)
add_subdirectory(kernels)
if(BLUEGRAIN_COMMAND)
  add_subdirectory(formats)
  add_subdirectory(programs/command)
  add_subdirectory(faults)
  add_subdirectory(fuzz)
endif()
if(TARGET bluegrain_mpi)
  add_subdirectory(programs/mpi)
endif()
