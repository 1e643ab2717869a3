"""The benchmark: bluegrain beside its peers, on generated data. Run it with ./run bench."""
