# Compiles for `zig_target`, with the `zig` that is on the path.
find_program(ZIG zig REQUIRED)
set(CMAKE_C_COMPILER ${ZIG} cc -target ${zig_target})
set(CMAKE_C_ARCHIVE_CREATE "${ZIG} ar qcs <TARGET> <OBJECTS>")
set(CMAKE_C_ARCHIVE_FINISH "")
include(${CMAKE_CURRENT_LIST_DIR}/apart.cmake)
