# These compare OpenCL with the C back end. CI also runs them on Rusticl and under Oclgrind.
add_suites(devices test_clouds bluegrain_static)
