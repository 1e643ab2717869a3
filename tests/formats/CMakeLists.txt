add_library(format_fixtures STATIC fixtures.c)
target_link_libraries(format_fixtures PUBLIC bluegrain_formats test_main)

add_suites(formats format_fixtures)
target_link_libraries(formats_hdf5 PRIVATE PkgConfig::HDF5)
target_compile_definitions(formats_models PRIVATE SAVED_MODELS="${CMAKE_CURRENT_SOURCE_DIR}/models")
