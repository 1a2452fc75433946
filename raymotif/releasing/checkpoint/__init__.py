"""What a release has paid for, kept until its output is written, so that a rerun finishes for nothing.

A run opens a `CheckpointStore`, gathers the `Facts` about earlier runs, and lets `decide` choose between
resuming, refusing and starting anew. `releasing/starting.py` acts on that decision.
"""
