"""The sections that state and prove theorems."""
