"""`cwenv/Dispatch-v1`: the same spaces for every district, built around the decision at hand."""
