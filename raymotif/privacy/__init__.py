"""The only code that sees the private graph on its way to a release: noise, budget and measurements."""
