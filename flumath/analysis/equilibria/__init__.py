"""The equilibria, in general and at given values, and the linearisation at each."""
