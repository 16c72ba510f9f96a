apiVersion: apps/v1
kind: Deployment
metadata:
  name: errata
spec:
  strategy:
    # Each extra pod has a pool of its own.
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '8080' }
    spec:
      terminationGracePeriodSeconds: 35
      containers:
        - name: errata
          args: ['$(SERVICE)']
          env:
            - name: SERVICE
              valueFrom:
                fieldRef: { fieldPath: "metadata.labels['app.kubernetes.io/component']" }
          ports:
            - { name: http, containerPort: 8080 }
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # Lets the Service learn that the pod is leaving before its port closes.
            preStop:
              exec: { command: [sleep, '5'] }
