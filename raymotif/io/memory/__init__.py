"""Graphs that are already in memory: frames, sparse matrices and NetworkX graphs."""
