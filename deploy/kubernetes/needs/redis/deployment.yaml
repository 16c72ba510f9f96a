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
            - name: REDIS_URL
              valueFrom: { secretKeyRef: { name: errata, key: REDIS_URL } }
