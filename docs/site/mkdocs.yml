# The manual as a site. From the top of the repository, with the `docs` extra installed:
#   mkdocs serve -f docs/site/mkdocs.yml    to read it at http://127.0.0.1:8000
#   mkdocs build -f docs/site/mkdocs.yml    to write it to build/site/
site_name: packcol
site_description: A rate-based simulator of packed columns
docs_dir: ..
site_dir: ../../build/site
use_directory_urls: false # so that the pages also open as local files, though search needs a server
strict: true
exclude_docs: |
  /site/*
  !/site/style.css
  *.py
  __pycache__/

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # Web fonts would come from another host.
  palette:
    primary: blue grey
    accent: deep orange
  features:
    - navigation.sections
    - navigation.footer
    - search.highlight
    - content.code.copy
extra_css:
  - site/style.css

hooks:
  - hooks.py

plugins:
  - search:
      # A search for `flood_fraction` should find `summary.flood_fraction`.
      separator: '[\s\-,:=\[\]()"/]+|\.(?!\d)'

markdown_extensions:
  - tables
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.highlight
  - pymdownx.superfences

# hooks.py adds a last section, Tables, with every page of docs/tables/.
nav:
  - Home: index.md
  - Tutorials:
      - A laboratory column: tutorial-laboratory.md
      - A distillation column: tutorial-distillation.md
      - A scrubber: tutorial-scrubber.md
      - Carbon capture: tutorial-capture.md
      - A batch still: tutorial-batch.md
      - "Notebook: refractometer to HETP": notebooks/refractometer-to-hetp.md
      - "Notebook: a ternary study": notebooks/ternary-study.md
  - Guides:
      - python.md
      - studies.md
      - laboratory.md
      - laboratory-tables.md
      - rating.md
      - equipment.md
      - batch.md
      - choosing-a-correlation.md
  - Reference:
      - command.md
      - case-file.md
      - result.md
      - api.md
      - messages.md
      - limits.md
  - Models:
      - theory.md
      - equilibrium.md
      - pairs.md
      - properties.md
      - chemistry.md
      - packings.md
      - correlations.md
      - numerics.md
  - Evidence:
      - validation.md
      - validation-chemistry.md
      - validation-batch.md
      - validation-laboratory.md
      - convergence.md
      - performance.md
  - For developers:
      - architecture.md
      - adding-a-correlation.md
