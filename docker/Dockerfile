# Build from the repository's root: docker build -f docker/Dockerfile .
FROM debian:bookworm-slim AS pgbouncer
RUN apt-get update \
  && apt-get install -y --no-install-recommends pgbouncer postgresql-client \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY docker/pgbouncer.sh docker/
USER nobody

FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.npm sh docker/build.sh /app

FROM node:24-bookworm-slim AS desk
ENV NODE_ENV=production NODE_OPTIONS=--enable-source-maps HOST=0.0.0.0 PORT=3000 DESK_DATA=/data
WORKDIR /app
COPY --from=build /app ./
RUN install -d -o node -g node /data
USER node
EXPOSE 3000
CMD ["node", "dist/apps/api/main.js"]
