site_name: rackwise
site_description: An open Python toolkit for designing and controlling automated warehouses

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides:
      - guides/warehouse.md
      - guides/design.md
      - guides/study.md
      - guides/rack-design.md
      - guides/order-files.md
      - guides/sweeps.md
      - guides/reports.md
      - guides/app.md
      - guides/policies.md
      - guides/schedules.md
      - guides/calibration.md
  - Systems:
      - systems/index.md
      - systems/shuttle.md
      - systems/crane.md
      - systems/roaming.md
      - systems/roaming-loop.md
      - systems/climber.md
      - systems/avs.md
      - systems/picking.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/scenarios.md
      - reference/settings.md
      - reference/catalogue.md
      - reference/results.md
      - reference/flow.md
      - reference/shuttle-control.md
      - reference/crane-control.md
      - reference/roaming-control.md
      - reference/routing.md
      - reference/picking-control.md
      - reference/glossary.md
  - Background:
      - background/estimates.md
      - background/statistics.md
      - background/design-search.md
      - background/validation.md
      - background/comparisons.md
      - background/papers.md
      - background/speed.md
      - background/architecture.md

exclude_docs: |
  *.py
  __pycache__/

# `mkdocs build --strict` fails on each of these warnings.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # The theme's own fonts would be fetched from another site.
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight]

extra_css: [style.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search:
      separator: '[\s\-.,=()\[\]"]+' # so that "tiers" finds rack.tiers
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            allow_inspection: false # Read the source, whether or not the core is compiled.
            docstring_options:
              warnings: false # The docstrings describe only the arguments that need it.
            docstring_section_style: list
            heading_level: 3
            members: false # Each class names its public members in the page.
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_source: false
