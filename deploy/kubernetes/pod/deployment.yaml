apiVersion: apps/v1
kind: Deployment
metadata:
  name: errata
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: errata }
  template:
    metadata:
      labels: { app.kubernetes.io/name: errata }
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set ERRATA_… variables of its own for each Service.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: errata
          image: errata
          envFrom:
            - configMapRef: { name: errata-defaults }
          # Key by key, so that a pod sees only the secrets that it uses.
          env:
            - name: DATABASE_URL
              valueFrom: { secretKeyRef: { name: errata, key: DATABASE_URL } }
            - name: NATS_URL
              valueFrom: { secretKeyRef: { name: errata, key: NATS_URL } }
            - name: ERRATA_PUBLIC_URL
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_PUBLIC_URL } }
            - name: ERRATA_NATS_CREDENTIALS_FILE
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_NATS_CREDENTIALS_FILE, optional: true } }
            - name: ERRATA_NATS_CA_FILE
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_NATS_CA_FILE, optional: true } }
            - name: NODE_EXTRA_CA_CERTS
              valueFrom: { secretKeyRef: { name: errata, key: NODE_EXTRA_CA_CERTS, optional: true } }
            - name: ERRATA_STREAM_MAX_MIB
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_STREAM_MAX_MIB, optional: true } }
            - name: ERRATA_STREAM_REPLICAS
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_STREAM_REPLICAS, optional: true } }
            - name: ERRATA_TRUSTED_PROXIES
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_TRUSTED_PROXIES, optional: true } }
            - name: ERRATA_METRICS_TOKEN
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_METRICS_TOKEN, optional: true } }
            - name: ERRATA_LOG_LEVEL
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_LOG_LEVEL, optional: true } }
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: certificates, mountPath: /certificates, readOnly: true }
      volumes:
        - name: tmp
          emptyDir: {}
        - name: certificates
          secret:
            secretName: errata-certificates
            optional: true
            items: [{ key: ca.pem, path: ca.pem }, { key: nats.creds, path: nats.creds }]
