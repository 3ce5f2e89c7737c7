"""numba twins of the reader, the passes and the writer. Each equals its twin gate for gate."""
