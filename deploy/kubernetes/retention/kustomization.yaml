resources: [../service]
nameSuffix: -retention
labels:
  - pairs: { app.kubernetes.io/component: retention }
    includeSelectors: true
