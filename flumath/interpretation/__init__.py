"""Every guess about what a spec means, each as a question with its live readings."""
