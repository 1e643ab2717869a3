add_suites(mpi command_fixtures)
add_dependencies(mpi_sample bluegrain_mpi)
