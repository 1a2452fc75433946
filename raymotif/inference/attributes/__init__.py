"""What public attributes add to the models, and how their values mix."""
