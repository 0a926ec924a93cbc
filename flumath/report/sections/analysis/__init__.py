"""The sections on R0, the thresholds, the equilibria and the sensitivities."""
