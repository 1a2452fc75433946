"""The default method: measure, estimate, descend, select."""
