"""The next-generation matrices, R0 and its kin."""
