"""A stated thing against the derived one: one file for each kind of thing."""
