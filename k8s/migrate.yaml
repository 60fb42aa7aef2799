# Services also migrate when they start, under the same lock. The job gives a slow migration all the time it needs.
apiVersion: batch/v1
kind: Job
metadata:
  name: phrasebook-migrate
spec:
  # A job cannot be changed, so it must be gone before the next release is applied.
  ttlSecondsAfterFinished: 60
  template:
    spec:
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables such as PHRASEBOOK_QUERY_PORT, in the namespace of our settings.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: migrate
          image: phrasebook
          args: [migrate]
          env:
            - name: PHRASEBOOK_ENTITIES_DATABASE_URL
              valueFrom: { secretKeyRef: { name: phrasebook, key: entities-database-url } }
            - name: PHRASEBOOK_TRANSLATIONS_DATABASE_URL
              valueFrom: { secretKeyRef: { name: phrasebook, key: translations-database-url } }
            - name: PHRASEBOOK_READ_DATABASE_URL
              valueFrom: { secretKeyRef: { name: phrasebook, key: read-database-url } }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { cpu: '1', memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
