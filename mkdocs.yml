# scripts/docs builds this. It first gathers the pages, and the files that they link to, in docs_dir.
site_name: erpmeter
docs_dir: build/manual
site_dir: build/site
strict: true
# So that the pages also open from a folder, without a server.
use_directory_urls: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # The pages fetch nothing from elsewhere.
  palette: { primary: blue grey }
  features: [content.code.copy, navigation.footer, navigation.sections, navigation.tabs, search.highlight]
extra:
  generator: false
extra_css: [site.css]
extra_javascript: [site.js]

markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # GitHub's anchors, so that a link works in both places.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_options: { returns_multiple_items: false }
            docstring_section_style: list
            inherited_members: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Home: README.md
  - Tutorials:
      - docs/tutorials/erpsets.md
      - docs/tutorials/recordings.md
      - docs/tutorials/cluster.md
      - docs/from-erplab.md
  - Guides:
      - Getting started:
          - docs/installing.md
          - docs/on-windows.md
          - docs/gui.md
          - docs/command-line.md
          - docs/simulating.md
      - From recordings to averages:
          - docs/pipelines.md
          - docs/events.md
          - docs/artifacts.md
          - docs/ica.md
          - docs/epochs.md
      - Measuring and drawing:
          - docs/transforms.md
          - docs/windows.md
          - docs/viewer.md
          - docs/figures.md
      - Testing:
          - docs/statistics.md
          - docs/pointwise.md
          - docs/multiverse.md
          - docs/reliability.md
      - Larger projects:
          - docs/run-files.md
          - docs/large-studies.md
  - Reference:
      - Definitions:
          - docs/options.md
          - docs/measures.md
          - docs/formats.md
          - docs/recordings.md
          - docs/locations.md
          - docs/compatibility.md
          - docs/merp.md
          - docs/sources.md
      - Programming:
          - docs/python.md
          - docs/python-reference.md
          - docs/matlab.md
          - docs/cpp.md
          - C++ declarations: cpp/index.html
      - Inside erpmeter:
          - docs/speed.md
          - docs/gpu.md
          - docs/architecture.md
          - CONTRIBUTING.md
