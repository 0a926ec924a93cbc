"""Random models with true and false claims, to count flumath's false verdicts. See docs/performance.md."""
