# `make docs` builds the site. hooks.py adds its pages, each under its path in the repository.
site_name: rbd
site_description: Reliability block diagrams of any topology
docs_dir: assets
site_dir: ../../build/site
use_directory_urls: false
strict: true
hooks: [hooks.py]
watch: [../../README.md, .., ../../rbd]

nav:
  - Home: README.md
  - Getting started:
      - docs/tutorial.md
      - docs/editor.md
      - docs/decision.md
      - docs/repaired-systems.md
      - docs/safety-functions.md
      - docs/parameters.md
      - docs/allocation.md
      - docs/missions.md
      - docs/gallery.md
  - Models:
      - docs/model-file.md
      - docs/spreadsheets.md
      - docs/networks.md
      - docs/fault-trees.md
      - docs/fitting.md
  - Results:
      - docs/measures.md
      - docs/simulation.md
      - docs/semantics.md
      - docs/drawings.md
      - docs/plots-and-reports.md
  - Reference:
      - docs/commands.md
      - docs/python.md
      - docs/api.md
      - docs/glossary.md
  - Background:
      - docs/limits.md
      - docs/performance.md
      - docs/papers.md
      - docs/architecture.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # Web fonts would need the network.
  palette: {primary: white}
  features: [navigation.sections, navigation.footer, search.highlight, toc.follow]

extra:
  generator: false
  # Without a script of this name, the offline plugin loads one from the network.
  polyfills: [iframe-worker.js]
extra_css: [style.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search:
      # Split at punctuation, so that "(CCF)" and "rbd.load" are found. A query is always split at hyphens.
      separator: '[\s\-,:;!?=()\[\]"`/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [../..]
          options:
            docstring_style: google
            docstring_section_style: list
            extensions: [docstring_examples.py]
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            line_length: 88
