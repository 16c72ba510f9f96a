resources: [../service]
components: [../needs/redis, ../needs/files, ../needs/mail, ../needs/secret-key]
nameSuffix: -api
labels:
  - pairs: { app.kubernetes.io/component: api }
    includeSelectors: true
patches:
  - path: deployment.yaml
