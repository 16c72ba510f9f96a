apiVersion: apps/v1
kind: Deployment
metadata:
  name: errata
spec:
  template:
    spec:
      containers:
        - name: errata
          env:
            - name: ERRATA_INGEST_BUFFER_MIB
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_INGEST_BUFFER_MIB, optional: true } }
            - name: ERRATA_INGEST_BODY_TIMEOUT_SECONDS
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_INGEST_BODY_TIMEOUT_SECONDS, optional: true } }
          resources:
            requests: { memory: 512Mi }
            # Above eight workers with full heaps, so that an outsize request gets its 413 and does not end the pod.
            limits: { memory: 9Gi }
