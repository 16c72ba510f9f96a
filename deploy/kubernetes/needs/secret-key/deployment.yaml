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
            - name: ERRATA_SECRET_KEY
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_SECRET_KEY, optional: true } }
            - name: ERRATA_ALLOW_PRIVATE_DESTINATIONS
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_ALLOW_PRIVATE_DESTINATIONS, optional: true } }
