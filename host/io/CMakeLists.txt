find_package(EXPAT REQUIRED)
find_package(liblzf REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(bluegrain_io STATIC ${sources})
target_link_libraries(bluegrain_io PUBLIC bluegrain_core PRIVATE EXPAT::EXPAT liblzf::liblzf ZLIB::ZLIB)
