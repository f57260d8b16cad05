# A writer, its standby and two API servers, on a PostgreSQL of yours. Put your image's name in both places, then:
#
#   kubectl create secret generic sluice --from-env-file=production.env
#   kubectl apply -f kubernetes.yaml
#
# The secret holds DATABASE_URL, HASURA_GRAPHQL_ADMIN_SECRET and your RPC URLs.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-indexer
spec:
  # The lease in PostgreSQL decides which of them writes.
  replicas: 2
  # A rollout can take as long as a sync.
  progressDeadlineSeconds: 604800
  selector:
    matchLabels: { app: sluice-indexer }
  template:
    metadata:
      labels: { app: sluice-indexer }
      annotations: { prometheus.io/scrape: "true", prometheus.io/port: "9898" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000, seccompProfile: { type: RuntimeDefault } }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: sluice-indexer }
      containers:
        - name: indexer
          image: my-indexer:1
          # An image with other handlers or tables builds them beside the live ones.
          args: [node_modules/.bin/envio, start, --redeploy]
          envFrom:
            - secretRef: { name: sluice }
          env:
            - { name: ENVIO_HASURA, value: "false" }
            - { name: LOG_STRATEGY, value: console-raw }
          ports:
            - { name: metrics, containerPort: 9898 }
          # A rollout stops an old pod only once the new one stands by for, or has built, tables that have caught up.
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            timeoutSeconds: 5
          # A handler that never returns keeps its lease, so this is what ends it.
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            initialDelaySeconds: 60
            timeoutSeconds: 5
            failureThreshold: 12
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sluice-api
spec:
  replicas: 2
  selector:
    matchLabels: { app: sluice-api }
  template:
    metadata:
      labels: { app: sluice-api }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: api
          image: my-indexer:1
          args: [node_modules/.bin/envio, serve]
          env:
            - { name: ENVIO_API_HOST, value: 0.0.0.0 }
            - { name: LOG_STRATEGY, value: console-raw }
            # Or a key of its own, with a role that only reads and the address of a replica.
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: { name: sluice, key: DATABASE_URL }
            - name: HASURA_GRAPHQL_ADMIN_SECRET
              valueFrom:
                secretKeyRef: { name: sluice, key: HASURA_GRAPHQL_ADMIN_SECRET }
          ports:
            - { name: http, containerPort: 8080 }
          # It asks the database, so it is no liveness probe: a restart would not bring that back.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          # Requests keep coming for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { memory: 1Gi }
          securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }
---
apiVersion: v1
kind: Service
metadata:
  name: sluice-api
spec:
  selector: { app: sluice-api }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sluice-indexer
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: sluice-indexer }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sluice-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: sluice-api }
