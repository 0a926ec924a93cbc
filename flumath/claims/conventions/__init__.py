"""Customs of the literature under which a claim is right though it is not the derived formula."""
