resources: [../service]
nameSuffix: -log-writer
labels:
  - pairs: { app.kubernetes.io/component: log-writer }
    includeSelectors: true
