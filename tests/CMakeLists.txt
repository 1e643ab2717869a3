find_package(PkgConfig REQUIRED)
pkg_check_modules(check REQUIRED IMPORTED_TARGET check)

add_library(test_main STATIC support/main.c)
target_include_directories(test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_main PUBLIC PkgConfig::check)

# Makes each test_NAME.c in the current folder a program, and the test PREFIX_NAME.
function(add_suites prefix)
  file(GLOB sources CONFIGURE_DEPENDS test_*.c)
  foreach(source ${sources})
    get_filename_component(stem ${source} NAME_WE)
    string(REGEX REPLACE "^test" ${prefix} name ${stem})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_main ${ARGN})
    add_test(NAME ${name} COMMAND ${name})
  endforeach()
endfunction()

add_subdirectory(io)
