"""The rules' scripts, and the modules that they share."""
