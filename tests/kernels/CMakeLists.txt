add_library(keep_buffers OBJECT keep_buffers.c)
target_link_libraries(keep_buffers PUBLIC test_clouds)
target_link_options(keep_buffers INTERFACE LINKER:--wrap=clReleaseMemObject
                    LINKER:--wrap=clEnqueueWriteBuffer)

# These compare OpenCL with the C back end. .ci/full also runs them on Rusticl and under Oclgrind.
add_suites(kernels keep_buffers)
get_directory_property(suites TESTS)
set_tests_properties(${suites} PROPERTIES LABELS device)
set_property(TEST kernels_sample kernels_farthest kernels_poisson kernels_importance kernels_layouts
                  kernels_pieces kernels_classic kernels_partition kernels_queue
             APPEND PROPERTY LABELS slow)

target_link_options(kernels_queue PRIVATE LINKER:--wrap=clEnqueueReadBuffer)

embed_program(${CMAKE_CURRENT_SOURCE_DIR}/decode_pairs.cl embedded)
target_sources(kernels_triangle PRIVATE ${embedded})
