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
            # One piece of work can hold three at once.
            - { name: ERRATA_DATABASE_CONNECTIONS, value: '5' }
