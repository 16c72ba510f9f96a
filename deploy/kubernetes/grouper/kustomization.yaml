resources: [../service]
components: [../needs/redis]
nameSuffix: -grouper
labels:
  - pairs: { app.kubernetes.io/component: grouper }
    includeSelectors: true
