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
            - name: ERRATA_OWNER_EMAIL
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OWNER_EMAIL, optional: true } }
            - name: ERRATA_OPEN_SIGN_UP
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OPEN_SIGN_UP, optional: true } }
            - name: ERRATA_OIDC_ISSUER_URL
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OIDC_ISSUER_URL, optional: true } }
            - name: ERRATA_OIDC_CLIENT_ID
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OIDC_CLIENT_ID, optional: true } }
            - name: ERRATA_OIDC_CLIENT_SECRET
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OIDC_CLIENT_SECRET, optional: true } }
            - name: ERRATA_OIDC_NAME
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OIDC_NAME, optional: true } }
            - name: ERRATA_OIDC_TRUST_EMAILS
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_OIDC_TRUST_EMAILS, optional: true } }
            - name: ERRATA_CAPABILITIES
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_CAPABILITIES, optional: true } }
            - name: ERRATA_CAPABILITIES_FILE
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_CAPABILITIES_FILE, optional: true } }
            - name: ERRATA_CAPABILITIES_RESOLVER
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_CAPABILITIES_RESOLVER, optional: true } }
            - name: ERRATA_S3_PRESIGNED_UPLOADS
              valueFrom: { secretKeyRef: { name: errata, key: ERRATA_S3_PRESIGNED_UPLOADS, optional: true } }
