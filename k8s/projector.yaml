apiVersion: apps/v1
kind: Deployment
metadata:
  name: phrasebook-projector
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: phrasebook-projector }
  strategy:
    rollingUpdate: { maxUnavailable: 0 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: phrasebook-projector }
    spec:
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables such as PHRASEBOOK_QUERY_PORT, in the namespace of our settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: phrasebook-projector }
      containers:
        - name: projector
          image: phrasebook
          args: [serve, projector]
          envFrom:
            - configMapRef: { name: phrasebook }
          env:
            - name: PHRASEBOOK_READ_DATABASE_URL
              valueFrom: { secretKeyRef: { name: phrasebook, key: read-database-url } }
            - name: PHRASEBOOK_KEYS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: phrasebook, key: keys-database-url } }
            - name: PHRASEBOOK_ADMIN_KEY
              valueFrom: { secretKeyRef: { name: phrasebook, key: admin-key } }
          ports:
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { cpu: '2', memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: { sizeLimit: 2Gi } }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: phrasebook-projector
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: phrasebook-projector }
  minReplicas: 2
  # A replica beyond the number of partitions would have nothing to do.
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 100 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: phrasebook-projector
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: phrasebook-projector }
