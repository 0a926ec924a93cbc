"""Values at which the equilibria contradict a statement."""
