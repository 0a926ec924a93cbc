"""From entries to the parts of a `Spec`, with a module for each section or group of sections."""
