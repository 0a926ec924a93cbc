"""Equations as sums of terms, and their non-negative zeros. Nothing here knows of a spec or a study."""
