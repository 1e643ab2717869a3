add_library(io_fixtures STATIC fixtures.c)
target_link_libraries(io_fixtures PUBLIC bluegrain_io test_main)

add_suites(io io_fixtures)
target_link_libraries(io_hdf5 PRIVATE PkgConfig::HDF5)
