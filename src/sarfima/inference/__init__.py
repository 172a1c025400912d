"""Standard errors, intervals, the bootstrap, diagnostics and tests."""
