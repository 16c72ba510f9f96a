resources: [../service]
components: [../needs/redis, ../needs/files, ../needs/mail, ../needs/secret-key]
nameSuffix: -alerter
labels:
  - pairs: { app.kubernetes.io/component: alerter }
    includeSelectors: true
patches:
  - target: { kind: HorizontalPodAutoscaler }
    patch: |-
      - { op: replace, path: /spec/minReplicas, value: 1 }
      - { op: replace, path: /spec/maxReplicas, value: 2 }
