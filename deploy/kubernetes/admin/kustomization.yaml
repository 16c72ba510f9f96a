# A pod to run commands in, such as `errata-server backup`. It exists only while it is scaled up.
resources: [../pod]
components: [../needs/redis, ../needs/files, ../needs/mail]
nameSuffix: -admin
labels:
  - pairs: { app.kubernetes.io/component: admin }
    includeSelectors: true
patches:
  - path: deployment.yaml
