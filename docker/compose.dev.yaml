# PostgreSQL and Hasura for development. `envio local docker up` starts this file and sets its variables.
services:
  postgres:
    image: postgres:17.6-alpine
    restart: unless-stopped
    ports:
      - 127.0.0.1:${ENVIO_PG_PORT:-5433}:5432
    environment:
      POSTGRES_USER: ${ENVIO_PG_USER:-postgres}
      POSTGRES_PASSWORD: ${ENVIO_PG_PASSWORD:-testing}
      POSTGRES_DB: ${ENVIO_PG_DATABASE:-envio-dev}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that runs while the image sets up its data listens on a socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1]
      interval: 2s
      timeout: 5s
      retries: 30

  hasura:
    image: hasura/graphql-engine:v2.48.16
    restart: unless-stopped
    depends_on:
      postgres: { condition: service_healthy }
    ports:
      - 127.0.0.1:${HASURA_EXTERNAL_PORT:-8080}:8080
    environment:
      HASURA_GRAPHQL_DATABASE_URL: ${HASURA_GRAPHQL_DATABASE_URL:-postgres://postgres:testing@postgres:5432/envio-dev}
      HASURA_GRAPHQL_ADMIN_SECRET: ${HASURA_GRAPHQL_ADMIN_SECRET:-testing}
      HASURA_GRAPHQL_UNAUTHORIZED_ROLE: public
      HASURA_GRAPHQL_STRINGIFY_NUMERIC_TYPES: "true"
      HASURA_GRAPHQL_ENABLE_CONSOLE: "true"
      HASURA_GRAPHQL_CONSOLE_ASSETS_DIR: /srv/console-assets
      HASURA_GRAPHQL_ENABLE_TELEMETRY: "false"
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/healthz"]
      interval: 2s
      timeout: 5s
      retries: 60

volumes:
  database:
