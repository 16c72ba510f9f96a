apiVersion: batch/v1
kind: Job
metadata:
  name: errata-migrate
  labels: { app.kubernetes.io/name: errata, app.kubernetes.io/component: migrate }
spec:
  # The services wait for it, so it does not give up.
  backoffLimit: 1000
  ttlSecondsAfterFinished: 60
  template:
    spec:
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: errata
          image: errata
          args: [migrate]
          env:
            - { name: ERRATA_DATABASE_CONNECTIONS, value: '2' }
            - name: DATABASE_URL
              valueFrom: { secretKeyRef: { name: errata, key: DATABASE_URL } }
            - name: NODE_EXTRA_CA_CERTS
              valueFrom: { secretKeyRef: { name: errata, key: NODE_EXTRA_CA_CERTS, optional: true } }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: certificates, mountPath: /certificates, readOnly: true }
      volumes:
        - name: certificates
          secret: { secretName: errata-certificates, optional: true, items: [{ key: ca.pem, path: ca.pem }] }
