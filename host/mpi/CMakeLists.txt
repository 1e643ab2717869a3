file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(bluegrain_mpi ${sources})
target_link_libraries(bluegrain_mpi PRIVATE bluegrain_cli MPI::MPI_C)
set_target_properties(bluegrain_mpi PROPERTIES OUTPUT_NAME bluegrain-mpi
                                               RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
