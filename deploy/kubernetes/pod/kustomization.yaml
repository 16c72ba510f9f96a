# What every pod of Errata's has. The folders under needs/ add what only some have.
resources: [deployment.yaml]
