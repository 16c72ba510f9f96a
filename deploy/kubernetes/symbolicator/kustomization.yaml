resources: [../service]
nameSuffix: -symbolicator
labels:
  - pairs: { app.kubernetes.io/component: symbolicator }
    includeSelectors: true
patches:
  - target: { kind: HorizontalPodAutoscaler }
    patch: |-
      - op: replace
        path: /spec/metrics/0
        value:
          type: External
          external:
            metric:
              name: errata_stream_backlog_messages
              selector:
                matchExpressions: [{ key: stream, operator: In, values: [ERRATA_SYMBOLICATE, ERRATA_SYMBOLICATE_OVERFLOW] }]
            target: { type: AverageValue, averageValue: '500' }
