"""From the text of one formula or key, through tokens, to a syntax tree."""
