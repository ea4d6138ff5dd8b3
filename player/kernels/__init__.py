"""numba: compiling, vector operations, and unpacking stored pixels."""
