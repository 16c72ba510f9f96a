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
            - name: ERRATA_S3_URL
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_S3_URL, optional: true } }
            - name: ERRATA_S3_PREFIX
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_S3_PREFIX, optional: true } }
            - name: ERRATA_S3_REGION
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_S3_REGION, optional: true } }
            - name: ERRATA_S3_ACCESS_KEY_ID
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_S3_ACCESS_KEY_ID, optional: true } }
            - name: ERRATA_S3_SECRET_ACCESS_KEY
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_S3_SECRET_ACCESS_KEY, optional: true } }
            - name: HTTPS_PROXY
              valueFrom: { secretKeyRef: { name: errata, key: HTTPS_PROXY, optional: true } }
            - name: HTTP_PROXY
              valueFrom: { secretKeyRef: { name: errata, key: HTTP_PROXY, optional: true } }
            - name: NO_PROXY
              valueFrom: { secretKeyRef: { name: errata, key: NO_PROXY, optional: true } }
          volumeMounts:
            - { name: data, mountPath: /data }
      # The one to bind a role for the bucket to.
      serviceAccountName: errata-files
      initContainers:
        - name: wait-for-volume
          image: errata
          command: [sh, -c, 'until [ -w /data ]; do echo "User 1000 cannot write to /data yet."; sleep 2; done']
          resources:
            requests: { cpu: 10m, memory: 16Mi }
            limits: { memory: 64Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: errata-data }
