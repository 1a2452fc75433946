"""Solvers for the semidefinite programs over matrices with a unit diagonal."""
