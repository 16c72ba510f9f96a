# Caddy divides requests between ingest-api and api, which takes a regular expression that Ingress does not offer.
resources: [proxy.yaml]
labels:
  - pairs: { app.kubernetes.io/name: errata, app.kubernetes.io/component: proxy }
    includeSelectors: true
configMapGenerator:
  - { name: errata-proxy, files: [Caddyfile] }
