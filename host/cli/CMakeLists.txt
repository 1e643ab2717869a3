file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(bluegrain_cli STATIC ${sources})
target_link_libraries(bluegrain_cli PUBLIC bluegrain_io bluegrain_static)

add_executable(bluegrain_command main.c)
target_link_libraries(bluegrain_command PRIVATE bluegrain_cli)
set_target_properties(bluegrain_command PROPERTIES OUTPUT_NAME bluegrain
                                                   RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
