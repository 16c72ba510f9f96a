# A new ReadWriteMany volume often belongs to root, and fsGroup does not apply to it. This is a Job, and not a step of
# each pod, so that no service needs root and all of them meet the restricted Pod Security Standard.
apiVersion: batch/v1
kind: Job
metadata:
  name: errata-volume-owner
  labels: { app.kubernetes.io/name: errata, app.kubernetes.io/component: shared }
spec:
  ttlSecondsAfterFinished: 60
  template:
    spec:
      restartPolicy: OnFailure
      automountServiceAccountToken: false
      securityContext:
        runAsUser: 0
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: chown
          image: errata
          command: [sh, -c, 'chown 1000:1000 /data || echo "The storage decides who owns /data."']
          resources:
            requests: { cpu: 10m, memory: 16Mi }
            limits: { memory: 64Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL], add: [CHOWN] }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: errata-data }
