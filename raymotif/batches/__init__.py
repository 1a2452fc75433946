"""Many releases from one manifest: side by side, each failing alone, and resumable."""
