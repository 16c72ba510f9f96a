# A Job's image cannot be changed, so each image needs Jobs of new names. Kustomize adds a hash to the names of
# ConfigMaps only. So each Job is named after a ConfigMap, into which ../kustomization.yaml copies the image.
resources: [migrate.yaml, volume-owner.yaml]
configurations: [names.yaml]
configMapGenerator:
  - { name: errata-migrate, literals: [image=] }
  - { name: errata-volume-owner, literals: [image=] }
