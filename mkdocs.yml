site_name: raymotif
site_description: Publish a synthetic network in place of a private one
strict: true
use_directory_urls: false  # so that the built site also opens from a disk
exclude_docs: tools/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # web fonts would tell a third party who reads the manual
  features: [navigation.sections, navigation.footer, toc.integrate]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # Anchors as GitHub makes them, so that one link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Home: index.md
  - tutorial.md
  - Make a release:
      - preparing.md
      - planning.md
      - attributes.md
      - publishing.md
  - Go further:
      - budget.md
      - query.md
      - cluster.md
  - analysis.md
  - Understand it:
      - privacy.md
      - model.md
      - paper.md
      - architecture.md
  - The evidence:
      - accuracy.md
      - benchmarks.md
      - status.md
  - Reference:
      - Commands: commands.md
      - Python functions and classes: python.md
      - reading.md
      - reference.md
      - glossary.md
