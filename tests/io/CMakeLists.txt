add_suites(io bluegrain_io)
