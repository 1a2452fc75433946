"""Changing, for a while, what belongs to the whole process: its environment, signals and warning filters."""
