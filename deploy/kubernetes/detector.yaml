# A consumer group: one member follows each network's outages, and the other takes over if it dies.
apiVersion: apps/v1
kind: Deployment
metadata: { name: detector }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: detector }
  template:
    metadata:
      labels: { app.kubernetes.io/component: detector }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: detector }
      containers:
        - name: stopgap
          args: [serve, detector]
          resources:
            requests: { cpu: 250m, memory: 1Gi }
            limits: { memory: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: detector }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: detector }
