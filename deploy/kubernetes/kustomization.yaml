# Needs a Secret named errata that holds the settings: see docs/operations.md.
resources:
  - ingest-api
  - api
  - alerter
  - retention
  - symbolicator
  - grouper
  - log-writer
  - shared.yaml
images:
  - { name: errata, newName: registry.example.com/errata, newTag: 0.1.0 }
