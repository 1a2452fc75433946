"""The groups of a large graph, grown from a seed by one wave of counts after another."""
