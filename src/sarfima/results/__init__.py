"""A fit as users see it: labelled results and summaries."""
