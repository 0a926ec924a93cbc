"""The sections of numerical work."""
