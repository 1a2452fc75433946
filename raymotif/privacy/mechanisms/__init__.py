"""The mechanisms that draw noise of their own, and so are given the private graph against a charge."""
