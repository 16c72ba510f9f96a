resources: [../service]
components: [../needs/redis]
nameSuffix: -ingest-api
labels:
  - pairs: { app.kubernetes.io/component: ingest-api }
    includeSelectors: true
patches:
  - path: deployment.yaml
  - target: { kind: HorizontalPodAutoscaler }
    patch: |-
      - { op: replace, path: /spec/minReplicas, value: 2 }
      - { op: replace, path: /spec/maxReplicas, value: 4 }
