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
            - name: ERRATA_MAP_CACHE_MIB
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_MAP_CACHE_MIB, optional: true } }
