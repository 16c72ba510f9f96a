resources: [../service]
nameSuffix: -alerter
labels:
  - pairs: { app.kubernetes.io/component: alerter }
    includeSelectors: true
