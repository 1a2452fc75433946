"""Noisy cuts of sets that the owner chooses, in place of a whole synthetic graph."""
