apiVersion: v1
kind: Namespace
metadata:
  name: stopgap
  labels: { pod-security.kubernetes.io/enforce: restricted }
