"""From a model and a user's arguments to a fit, of one series or of many."""
