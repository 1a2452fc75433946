"""Edges as a source lists them, their ids, and the one graph that they mean."""
