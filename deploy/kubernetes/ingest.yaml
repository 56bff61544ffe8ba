# A consumer group: one member polls each network's alert sources, and the other takes over if it dies.
apiVersion: apps/v1
kind: Deployment
metadata: { name: ingest }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: ingest }
  template:
    metadata:
      labels: { app.kubernetes.io/component: ingest }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: ingest }
      containers:
        - name: stopgap
          args: [serve, ingest]
          resources:
            requests: { cpu: 50m, memory: 256Mi }
            limits: { memory: 256Mi }
          envFrom:
            - secretRef: { name: stopgap-feeds, optional: true }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: ingest }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: ingest }
