"""Inference from noisy measurements. Nothing here can see the private graph."""
