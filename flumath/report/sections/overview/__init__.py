"""The sections that open a report: the findings, the summary and the model."""
