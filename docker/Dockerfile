# The image of one indexer. In a project's folder:
#
#   docker build -f node_modules/envio/docker/Dockerfile -t my-indexer .
FROM node:22.21.1-alpine AS base
WORKDIR /app

FROM base AS install
# npm needs git where the project takes Sluice from a git URL.
RUN apk add --no-cache git
COPY . .
RUN --mount=type=cache,target=/root/.npm npm ci --omit=dev

FROM base
# The indexer writes generated code, and the embedded database where no PostgreSQL is set.
# A new volume takes its owner from the folder that it is mounted on.
RUN mkdir -p .envio/metadata .envio/chain-cache && chown -R node:node .
COPY --from=install --chown=node:node /app .
USER node
ENV NODE_ENV=production ENVIO_INDEXER_HOST=0.0.0.0 ENVIO_INDEXER_PORT=9898
EXPOSE 9898
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
  CMD wget -q -O /dev/null "http://127.0.0.1:$ENVIO_INDEXER_PORT/healthz"
CMD ["node_modules/.bin/envio", "start"]
