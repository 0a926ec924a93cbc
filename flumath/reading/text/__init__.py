"""From the bytes of a file, through YAML, to entries: nested text that knows where it was typed."""
