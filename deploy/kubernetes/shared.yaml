apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: errata-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 50Gi }
---
# For a controller that takes regular expressions as ingress-nginx does.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: errata
  annotations:
    nginx.ingress.kubernetes.io/use-regex: 'true'
    nginx.ingress.kubernetes.io/proxy-body-size: 64m
    nginx.ingress.kubernetes.io/proxy-read-timeout: '90'
spec:
  tls:
    - { hosts: [errors.example.com], secretName: errata-tls }
  rules:
    - host: errors.example.com
      http:
        paths:
          - path: /(api/[1-9][0-9]*/|tunnel/?$|v1/|([^/]+/)?(api/v1/ingest|v1/otlp/))
            pathType: ImplementationSpecific
            backend: { service: { name: errata-ingest-api, port: { name: http } } }
          - path: /(?!metrics)
            pathType: ImplementationSpecific
            backend: { service: { name: errata-api, port: { name: http } } }
