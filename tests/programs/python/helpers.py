import os

# What ASan adds to a process, which counts towards --host-memory.
SANITIZER_MIB = 48 if "BLUEGRAIN_TEST_SANITIZED" in os.environ else 0

# Open MPI keeps memory to its end.
RANKS = (
    "env LSAN_OPTIONS=detect_leaks=0 mpirun -q --allow-run-as-root --oversubscribe -n 2 "
    "bluegrain-mpi"
)


class Lazy:
    """Has a shape and slices, and nothing else."""

    def __init__(self, array, fails=False):
        self._array, self.shape, self.dtype = array, array.shape, array.dtype
        self.fails, self.most = fails, 0

    def __getitem__(self, rows):
        if self.fails and rows.start:
            raise OSError("the bucket is gone")
        self.most = max(self.most, len(self._array[rows]))
        return self._array[rows]
