"""The groups of a large graph, grown from the first wave by one wave of counts after another."""
