"""A release from end to end: what is asked, its stages, its result, and resampling."""
