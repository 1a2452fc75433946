"""The latent-space model of the core's pairs: its likelihood, its sampler, and the means of its samples."""
