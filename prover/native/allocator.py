"""Tunes the C library's allocator for a large problem."""

import ctypes
import sys

M_MMAP_THRESHOLD = -3
LARGE_BLOCK = 1 << 20


def return_large_blocks() -> None:
    """Have glibc map each large block by itself, so that freeing it or growing it leaves no hole in the heap.

    Left alone, it raises that threshold to 32 MB, and the growing vectors then waste as much memory as they use.
    """
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK)
