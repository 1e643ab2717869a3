message(STATUS "bluegrain: the command needs the libraries that docs/install.md lists; "
               "-DBLUEGRAIN_COMMAND=OFF builds without it")
find_package(EXPAT REQUIRED)
find_package(liblzf REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET GLOBAL hdf5)
pkg_check_modules(image_codecs REQUIRED IMPORTED_TARGET libpng libjpeg)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET GLOBAL cairo)
pkg_check_modules(cjson REQUIRED IMPORTED_TARGET GLOBAL libcjson)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(bluegrain_formats STATIC ${sources})
target_link_libraries(bluegrain_formats PUBLIC bluegrain_core
                      PRIVATE EXPAT::EXPAT liblzf::liblzf ZLIB::ZLIB)
target_link_libraries(bluegrain_formats PRIVATE PkgConfig::HDF5 PkgConfig::cairo PkgConfig::cjson)
target_link_libraries(bluegrain_formats PUBLIC PkgConfig::image_codecs)
