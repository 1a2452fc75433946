"""What public attributes add to the models, and how the output is made to mix as measured."""
