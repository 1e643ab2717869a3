# For macOS on ARM64, with Zig's Clang.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(zig_target aarch64-macos.11.0)
set(CMAKE_INSTALL_NAME_TOOL false)
set(CMAKE_BUILD_WITH_INSTALL_NAME_DIR ON)
include(${CMAKE_CURRENT_LIST_DIR}/zig.cmake)
