"""The kernel: cached steps, what each result rests on, evidence, and the one door for verdicts."""
