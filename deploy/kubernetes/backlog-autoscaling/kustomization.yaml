# Scales the consumers by their backlog instead of their CPU. It needs a metrics adapter: see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - target: { kind: HorizontalPodAutoscaler, name: errata-symbolicator }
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
  - target: { kind: HorizontalPodAutoscaler, name: errata-grouper }
    patch: |-
      - op: replace
        path: /spec/metrics/0
        value:
          type: External
          external:
            metric:
              name: errata_stream_backlog_messages
              selector:
                matchExpressions: [{ key: stream, operator: In, values: [ERRATA_GROUP, ERRATA_GROUP_OVERFLOW] }]
            target: { type: AverageValue, averageValue: '500' }
  - target: { kind: HorizontalPodAutoscaler, name: errata-log-writer }
    patch: |-
      - op: replace
        path: /spec/metrics/0
        value:
          type: External
          external:
            metric:
              name: errata_stream_backlog_messages
              selector:
                matchExpressions: [{ key: stream, operator: In, values: [ERRATA_LOGS, ERRATA_LOGS_OVERFLOW] }]
            target: { type: AverageValue, averageValue: '500' }
