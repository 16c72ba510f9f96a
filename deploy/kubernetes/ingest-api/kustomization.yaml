resources: [../service]
nameSuffix: -ingest-api
labels:
  - pairs: { app.kubernetes.io/component: ingest-api }
    includeSelectors: true
