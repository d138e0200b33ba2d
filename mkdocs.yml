# The manual as a searchable site: mkdocs serve
site_name: ulae_pipeline
strict: true
theme:
  name: mkdocs
  highlightjs: false # it would be fetched from another site
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_signature_annotations: true
nav:
  - Home: index.md
  - Start:
      - first-year-end.md
      - glossary.md
  - Your data:
      - inputs.md
      - schedule-p.md
      - printed-statements.md
      - claims.md
      - settings.md
  - Reserving:
      - methods.md
      - selection.md
      - ultimates.md
      - reinsurance.md
  - Results:
      - outputs.md
      - exhibits.md
      - lineage.md
      - warehouse.md
  - Running it:
      - operation.md
      - dagster.md
      - python.md
      - reference.md
  - Evidence:
      - published-figures.md
      - accuracy.md
      - simulator.md
      - speed.md
  - architecture.md
