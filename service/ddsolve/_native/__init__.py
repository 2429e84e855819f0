"""The binding to the C library. Nothing outside this package touches cffi."""
