"""The edges outside the core: what is known of them, and edges that fit it."""
