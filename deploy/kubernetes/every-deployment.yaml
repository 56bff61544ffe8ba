# What the five deployments share. Kustomize merges it into each.
apiVersion: apps/v1
kind: Deployment
metadata: { name: every-deployment }
spec:
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9464', prometheus.io/path: /metrics }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # More than the pause before stopping and service.shutdownSeconds together.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: stopgap
          image: stopgap
          ports:
            - { name: monitoring, containerPort: 9464 }
          env:
            - name: KAFKA_USERNAME
              valueFrom: { secretKeyRef: { name: stopgap-kafka, key: username } }
            - name: KAFKA_PASSWORD
              valueFrom: { secretKeyRef: { name: stopgap-kafka, key: password } }
          # Only readiness depends on the broker: a restart would not bring it back.
          startupProbe:
            httpGet: { path: /livez, port: monitoring }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 60
          # Patient, because loading a large timetable can keep a process from answering.
          livenessProbe:
            httpGet: { path: /livez, port: monitoring }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 9
          readinessProbe:
            httpGet: { path: /readyz, port: monitoring }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: settings, mountPath: /etc/stopgap, readOnly: true }
            - { name: cache, mountPath: /var/lib/stopgap }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: settings, configMap: { name: stopgap-settings } }
        - { name: cache, emptyDir: { sizeLimit: 3Gi } }
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
