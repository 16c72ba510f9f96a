# What every service has. Each service's own folder gives it a name, which is also its argument.
resources: [../pod, service.yaml]
patches:
  - path: deployment.yaml
