name: order-desk

x-desk: &desk
  build: { context: .., dockerfile: docker/Dockerfile, target: desk }
  init: true
  volumes:
    - files:/data

x-service: &service
  <<: *desk
  depends_on:
    migrate: { condition: service_completed_successfully }
    pgbouncer: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - >-
        fetch('http://127.0.0.1:' + (process.env.WORKER_PORT ?? process.env.PORT) + '/ready')
        .then((answer) => process.exit(answer.ok ? 0 : 1), () => process.exit(1))
    interval: 10s
    timeout: 5s
    start_period: 30s
  restart: unless-stopped
  stop_grace_period: 45s

x-pooled: &pooled
  DATABASE_URL: postgres://desk@pgbouncer:6432/desk
  PGPASSWORD: &password ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}

services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: desk
      POSTGRES_PASSWORD: *password
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, since the image's set-up server answers on the socket before it is ready.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=desk]
      interval: 2s
      retries: 30
    restart: unless-stopped

  pgbouncer:
    build: { context: .., dockerfile: docker/Dockerfile, target: pgbouncer }
    command: [sh, docker/pgbouncer.sh]
    environment:
      HOST: 0.0.0.0
      PORT: 6432
      PGHOST: postgres
      PGPORT: 5432
      PGUSER: desk
      PGPASSWORD: *password
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      test: [CMD, sh, -c, 'pg_isready --host=127.0.0.1 --port="$$PORT"']
      interval: 2s
      retries: 30
    init: true
    restart: unless-stopped

  migrate:
    <<: *desk
    command: [node, dist/apps/cli/main.js, migrate]
    environment:
      DATABASE_URL: postgres://desk@postgres:5432/desk
      PGPASSWORD: *password
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *service
    command: [node, dist/apps/api/main.js]
    environment:
      <<: *pooled
      DESK_WORKER: 'off'
      DESK_PROXIES: ${DESK_PROXIES:-0}
      DESK_SAMPLE: ${DESK_SAMPLE:-on}
    ports:
      # It speaks plain HTTP. Put a proxy with TLS in front of it to serve others.
      - 127.0.0.1:${PORT:-3000}:3000

  worker:
    <<: *service
    command: [node, dist/apps/worker/main.js]
    environment:
      <<: *pooled
      WORKER_PORT: 3000
      # LISTEN does not pass through PgBouncer in transaction mode.
      WORKER_LISTEN: 'off'
    deploy:
      replicas: 2

volumes:
  database:
  files:
