# `make docs` builds the manual into out/site. Any broken link fails the build.
site_name: mediafmu
site_dir: out/site
use_directory_urls: false
strict: true
hooks: [docs/mkdocs_hooks.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: |
  /examples/
  /LICENSE.md

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            filters: ["!^_", "^__call__$", "^__getitem__$"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            preload_modules: [media, fmus, build_scripts]
            show_labels: false
            show_attribute_values: false
            show_root_heading: true
            show_source: false

nav:
  - Start: README.md
  - Tutorial: docs/tutorial.md
  - Fluids:
      - docs/fluids/media.md
      - docs/fluids/psychrometrics.md
      - docs/fluids/real-fluids.md
      - docs/fluids/liquids.md
      - docs/fluids/accuracy.md
      - docs/fluids/modelica-names.md
      - docs/fluids/errata.md
  - Models:
      - docs/models/systems.md
      - docs/models/blocks.md
      - docs/models/components.md
      - docs/models/component-equations.md
      - docs/models/controls.md
      - docs/models/networks.md
      - docs/models/equipment.md
      - docs/models/own-blocks.md
      - docs/models/states.md
      - docs/models/events.md
      - docs/models/unknowns.md
  - Running and checking:
      - docs/running/commands.md
      - docs/running/python.md
      - docs/running/input-files.md
      - docs/running/time-columns.md
      - docs/running/weather-files.md
      - docs/running/stepping.md
      - docs/running/check.md
      - docs/running/check-rules.md
  - Other tools:
      - docs/tools/hosts.md
      - docs/tools/co-simulation.md
      - docs/tools/modelica.md
      - docs/tools/coupling.md
      - docs/tools/coupling-method.md
      - docs/tools/ssp.md
      - docs/tools/behaviour.md
      - docs/tools/tested.md
  - API reference:
      - mediafmu: docs/api/mediafmu.md
      - media: docs/api/fluids.md
      - Functions for equations: docs/api/equations.md
  - docs/glossary.md
  - docs/speed.md
  - The project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - docs/architecture.md
