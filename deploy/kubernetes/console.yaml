# Replicas with no state of their own. A pod does not start without its tokens.
apiVersion: apps/v1
kind: Deployment
metadata: { name: console }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: console }
  template:
    metadata:
      labels: { app.kubernetes.io/component: console }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: console }
      containers:
        - name: stopgap
          args: [serve, console]
          resources:
            requests: { cpu: 100m, memory: 1Gi }
            limits: { memory: 1Gi }
          envFrom:
            - secretRef: { name: stopgap-console }
          ports:
            - { name: http, containerPort: 8081 }
          # Requests still arrive for a moment after a pod is told to stop.
          lifecycle:
            preStop: { exec: { command: [sleep, '5'] } }
---
apiVersion: v1
kind: Service
metadata: { name: console }
spec:
  selector: { app.kubernetes.io/component: console }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: console }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: console }
