# The data folder and the bucket, and the proxy that may lie before the bucket.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: deployment.yaml
