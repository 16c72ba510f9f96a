# What every service has. Each folder beside this one gives it a name and an argument.
resources: [service.yaml]
