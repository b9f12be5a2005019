"""The fluids, in Python and as FMUs, beside other libraries."""
