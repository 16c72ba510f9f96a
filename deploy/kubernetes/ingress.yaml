apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: errata
spec:
  # Any controller will do. `kubectl get ingressclass` lists the cluster's.
  ingressClassName: traefik
  tls:
    - { hosts: [errors.example.com], secretName: errata-tls }
  rules:
    - host: errors.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend: { service: { name: errata-proxy, port: { name: http } } }
