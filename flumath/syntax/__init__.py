"""Formulas as they were typed: the tree, its meaning in sympy, and its text."""
