"""The model of the core's pairs: its evidence, its sampler, and the estimate that is pooled from it."""
