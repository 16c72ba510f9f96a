# The key to the alert destinations' secrets, and where those destinations may be.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: deployment.yaml
