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
            - name: SMTP_URL
              valueFrom: { secretKeyRef: { name: errata, key: SMTP_URL, optional: true } }
            - name: ERRATA_MAIL_FROM
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_MAIL_FROM, optional: true } }
