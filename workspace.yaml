load_from:
  - python_module:
      module_name: ulae_pipeline.defs.definitions
      location_name: ulae_pipeline
