# The indexer, PostgreSQL and Hasura for production. In a project's folder, with both secrets in .env:
#
#   docker compose --project-directory . -f node_modules/envio/docker/compose.prod.yaml up --build --detach
x-password: &password ${ENVIO_PG_PASSWORD:?set it in .env, for example to the output of openssl rand -hex 24}
x-admin-secret: &admin-secret ${HASURA_GRAPHQL_ADMIN_SECRET:?set it in .env, for example to the output of openssl rand -hex 24}

services:
  # Compose itself refuses a missing secret. This refuses a weak one, and every other service waits for it.
  check-secrets:
    image: &postgres-image postgres:17.6-alpine
    user: nobody
    network_mode: none
    environment:
      ENVIO_PG_PASSWORD: *password
      HASURA_GRAPHQL_ADMIN_SECRET: *admin-secret
    entrypoint:
      - sh
      - -c
      - |
        refuse() { echo "error: $$1 Make one with: openssl rand -hex 24" >&2; exit 1; }
        [ $${#ENVIO_PG_PASSWORD} -ge 16 ] ||
          refuse "ENVIO_PG_PASSWORD is a default or has under 16 characters."
        [ $${#HASURA_GRAPHQL_ADMIN_SECRET} -ge 16 ] ||
          refuse "HASURA_GRAPHQL_ADMIN_SECRET is a default or has under 16 characters."
        case "$$ENVIO_PG_PASSWORD" in *[!A-Za-z0-9._~-]*)
          refuse "ENVIO_PG_PASSWORD goes into a URL, so it may hold only letters, digits and . _ ~ -"
        esac

  postgres:
    image: *postgres-image
    restart: unless-stopped
    depends_on:
      check-secrets: { condition: service_completed_successfully }
    shm_size: 256m
    # PostgreSQL's defaults are made for a very small machine.
    command:
      - postgres
      - --shared_buffers=${POSTGRES_SHARED_BUFFERS:-512MB}
      - --max_wal_size=${POSTGRES_MAX_WAL_SIZE:-4GB}
      - --maintenance_work_mem=256MB
    environment:
      POSTGRES_PASSWORD: *password
      POSTGRES_DB: envio
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that runs while the image sets up its data listens on a socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 5s
      timeout: 5s
      retries: 24

  hasura:
    image: hasura/graphql-engine:v2.48.16
    restart: unless-stopped
    depends_on:
      postgres: { condition: service_healthy }
    ports:
      - ${HASURA_EXTERNAL_PORT:-8080}:8080
    environment:
      HASURA_GRAPHQL_DATABASE_URL: postgres://postgres:${ENVIO_PG_PASSWORD}@postgres:5432/envio
      HASURA_GRAPHQL_ADMIN_SECRET: *admin-secret
      HASURA_GRAPHQL_UNAUTHORIZED_ROLE: public
      HASURA_GRAPHQL_STRINGIFY_NUMERIC_TYPES: "true"
      HASURA_GRAPHQL_ENABLE_CONSOLE: ${HASURA_GRAPHQL_ENABLE_CONSOLE:-false}
      HASURA_GRAPHQL_CONSOLE_ASSETS_DIR: /srv/console-assets
      HASURA_GRAPHQL_ENABLE_TELEMETRY: "false"
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/healthz"]
      interval: 5s
      timeout: 5s
      retries: 24

  # Its health check is in the image. It does not wait for Hasura, which it configures once that answers.
  # It publishes no port, so `--scale indexer=2` adds a standby.
  indexer:
    build:
      context: .
      dockerfile: node_modules/envio/docker/Dockerfile
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on:
      postgres: { condition: service_healthy }
    volumes:
      - metadata:/app/.envio/metadata
      - chain-cache:/app/.envio/chain-cache
    env_file:
      - { path: .env, required: false }
    # These beat .env, which may also hold settings for development.
    environment:
      DATABASE_URL: ""
      ENVIO_PG_HOST: postgres
      ENVIO_PG_PORT: "5432"
      ENVIO_PG_USER: postgres
      ENVIO_PG_PASSWORD: *password
      ENVIO_PG_DATABASE: envio
      ENVIO_PG_SSL_MODE: "false"
      ENVIO_INDEXER_HOST: 0.0.0.0
      ENVIO_INDEXER_PORT: "9898"
      HASURA_GRAPHQL_ENDPOINT: http://hasura:8080/v1/metadata
      HASURA_GRAPHQL_ADMIN_SECRET: *admin-secret

volumes:
  database:
  metadata:
  chain-cache:
