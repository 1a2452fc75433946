"""From edges as a source lists them to one graph: ids, weights, loops and repeats."""
