add_library(command_fixtures STATIC shell.c)
target_link_libraries(command_fixtures PUBLIC io_fixtures test_clouds bluegrain_cli)
target_compile_definitions(command_fixtures PRIVATE
                           COMMAND_FOLDER="$<TARGET_FILE_DIR:bluegrain_command>")
add_dependencies(command_fixtures bluegrain_command)

add_suites(command command_fixtures)
