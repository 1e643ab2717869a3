add_library(fuzz_parsers STATIC parsers.c)
target_include_directories(fuzz_parsers PUBLIC ..)
target_link_libraries(fuzz_parsers PUBLIC bluegrain_programs)
target_link_options(fuzz_parsers INTERFACE LINKER:--wrap=source_open)

add_suites(fuzz fuzz_parsers format_fixtures)
target_compile_definitions(fuzz_replay PRIVATE FINDINGS="${CMAKE_CURRENT_SOURCE_DIR}/findings")

# Only `./run fuzz` builds this, with Clang.
add_executable(fuzzer EXCLUDE_FROM_ALL fuzzer.c)
target_link_libraries(fuzzer PRIVATE fuzz_parsers)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
