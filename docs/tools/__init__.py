"""Scripts that write the generated parts of the manual. They are not part of the site."""
