apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: errata-data
  labels: { app.kubernetes.io/component: shared }
spec:
  # Name a storageClassName here unless the cluster's default class offers this mode.
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 50Gi }
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: errata-backups
  labels: { app.kubernetes.io/component: shared }
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 100Gi }
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: errata-files
  labels: { app.kubernetes.io/component: shared }
