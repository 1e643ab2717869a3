file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(bluegrain_core OBJECT ${sources})
set_target_properties(bluegrain_core PROPERTIES POSITION_INDEPENDENT_CODE ON
                                                C_VISIBILITY_PRESET hidden)
target_include_directories(bluegrain_core PUBLIC ${PROJECT_SOURCE_DIR}/include
                           ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR}/kernels)
target_link_libraries(bluegrain_core PUBLIC Threads::Threads m)
