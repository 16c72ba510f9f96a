apiVersion: apps/v1
kind: Deployment
metadata:
  name: errata
spec:
  replicas: 0
  strategy: { type: Recreate }
  template:
    spec:
      terminationGracePeriodSeconds: 1
      securityContext:
        # For the backups' volume, which is ReadWriteOnce.
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
      containers:
        - name: errata
          command: [sleep, infinity]
          env:
            - { name: ERRATA_DATABASE_CONNECTIONS, value: '5' }
          volumeMounts:
            - { name: backups, mountPath: /backups }
      volumes:
        - name: backups
          persistentVolumeClaim: { claimName: errata-backups }
