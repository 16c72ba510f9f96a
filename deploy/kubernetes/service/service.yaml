apiVersion: v1
kind: Service
metadata:
  name: errata
spec:
  selector: { app.kubernetes.io/name: errata }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: errata
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: errata }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: errata
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: errata }
  minReplicas: 2
  maxReplicas: 3
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 120 }
