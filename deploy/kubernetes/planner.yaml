# A consumer group that shares the networks. Each member needs the memory for all that it may inherit.
apiVersion: apps/v1
kind: Deployment
metadata: { name: planner }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: planner }
  template:
    metadata:
      labels: { app.kubernetes.io/component: planner }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: planner }
      containers:
        - name: stopgap
          args: [serve, planner]
          resources:
            requests: { cpu: '2', memory: 3Gi }
            limits: { memory: 3Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: planner }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: planner }
