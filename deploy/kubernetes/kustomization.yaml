# Edit stopgap.yaml and the image, create the secrets that docs/reference/deploy.md lists, then: kubectl apply -k deploy/kubernetes
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: stopgap
labels:
  - pairs: { app.kubernetes.io/name: stopgap }
    includeSelectors: true
images:
  - { name: stopgap, newName: stopgap, newTag: 0.2.0 }
resources: [namespace.yaml, ingest.yaml, detector.yaml, planner.yaml, publisher.yaml, console.yaml]
patches:
  - path: every-deployment.yaml
    target: { kind: Deployment }
# The name gets a hash of the content, so a change of settings rolls the pods.
configMapGenerator:
  - { name: stopgap-settings, files: [stopgap.yaml] }
