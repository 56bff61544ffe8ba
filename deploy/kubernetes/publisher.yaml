# Replicas that serve the same trips. A new one gets no request until it can serve the plan in force.
apiVersion: apps/v1
kind: Deployment
metadata: { name: publisher }
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/component: publisher }
  template:
    metadata:
      labels: { app.kubernetes.io/component: publisher }
    spec:
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: publisher }
      containers:
        - name: stopgap
          args: [serve, publisher]
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 1Gi }
          envFrom:
            - secretRef: { name: stopgap-feeds, optional: true }
          ports:
            - { name: http, containerPort: 8080 }
          # Requests still arrive for a moment after a pod is told to stop.
          lifecycle:
            preStop: { exec: { command: [sleep, '5'] } }
---
apiVersion: v1
kind: Service
metadata: { name: publisher }
spec:
  selector: { app.kubernetes.io/component: publisher }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: publisher }
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: publisher }
