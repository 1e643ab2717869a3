add_library(command_fixtures STATIC shell.c)
target_link_libraries(command_fixtures PUBLIC format_fixtures test_clouds bluegrain_programs)
target_compile_definitions(command_fixtures PRIVATE
                           COMMAND_FOLDER="$<TARGET_FILE_DIR:bluegrain_command>")
add_dependencies(command_fixtures bluegrain_command)

add_suites(command command_fixtures)
set_tests_properties(command_surroundings PROPERTIES LABELS slow)
set_tests_properties(command_bench PROPERTIES LABELS "device;slow")
