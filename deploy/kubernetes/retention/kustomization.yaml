resources: [../service]
components: [../needs/redis, ../needs/files, ../needs/mail]
nameSuffix: -retention
labels:
  - pairs: { app.kubernetes.io/component: retention }
    includeSelectors: true
patches:
  - path: deployment.yaml
  - target: { kind: HorizontalPodAutoscaler }
    patch: |-
      - { op: replace, path: /spec/minReplicas, value: 1 }
      - { op: replace, path: /spec/maxReplicas, value: 1 }
