"""Explicit vectors for numba kernels, as portable LLVM code: AVX, NEON or whatever the CPU has.

A compiler vectorises a loop only when it sees fit, and never one that looks values up in a LUT
or leaves rare pixels to a branch. These loops are vectorised by construction.
"""
