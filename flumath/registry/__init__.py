"""Every quantity and statement that a claim can name. It imports neither sympy nor any analysis."""
