"""What a release has paid for, kept until its output is written, so that a rerun finishes for nothing."""
