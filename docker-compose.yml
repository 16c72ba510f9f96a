# Needs a .env file: see .env.example. Any of Errata's services scales, as in `docker compose up -d --scale grouper=4`.

x-environment: &environment
  ERRATA_PUBLIC_URL: ${ERRATA_PUBLIC_URL:?set it in .env}
  ERRATA_OWNER_EMAIL: ${ERRATA_OWNER_EMAIL:?set it in .env}
  DATABASE_URL: postgres://errata:${POSTGRES_PASSWORD:?set it in .env}@postgres/errata
  REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis
  NATS_URL: nats://errata:x${NATS_PASSWORD:?set it in .env}@nats:4222
  # Only Caddy publishes a port, so a request from a private address has come through it.
  ERRATA_TRUSTED_PROXIES: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16

x-service: &service
  image: errata:local
  env_file: .env
  environment: *environment
  volumes: [errata:/data]
  restart: unless-stopped
  stop_grace_period: 30s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }
    nats: { condition: service_healthy }

services:
  migrate:
    <<: *service
    build: .
    command: migrate
    restart: 'no'
    healthcheck: { disable: true }
    depends_on:
      postgres: { condition: service_healthy }

  ingest-api: { <<: *service, command: ingest-api }
  symbolicator: { <<: *service, command: symbolicator }
  grouper: { <<: *service, command: grouper }
  log-writer: { <<: *service, command: log-writer }
  alerter: { <<: *service, command: alerter }
  retention: { <<: *service, command: retention }
  api: { <<: *service, command: api }

  caddy:
    image: caddy:2-alpine
    environment:
      ERRATA_PUBLIC_URL: ${ERRATA_PUBLIC_URL:?set it in .env}
    ports: ['80:80', '443:443']
    volumes: ['./deploy/Caddyfile:/etc/caddy/Caddyfile:ro', 'caddy:/data']
    restart: unless-stopped
    healthcheck: { test: [CMD, pidof, caddy] }
    depends_on:
      ingest-api: { condition: service_healthy }
      api: { condition: service_healthy }

  postgres:
    image: postgres:18
    command: postgres -c max_connections=300 -c shared_buffers=512MB -c max_wal_size=4GB -c jit=off
    environment:
      POSTGRES_USER: errata
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    shm_size: 256mb
    volumes: [postgres:/var/lib/postgresql]
    restart: unless-stopped
    # By TCP, because the server that runs during the first set-up listens only on its socket.
    healthcheck: { test: [CMD, pg_isready, -h, 127.0.0.1, -U, errata], interval: 5s, start_period: 60s }

  redis:
    image: redis:7-alpine
    command: redis-server --appendonly yes --maxmemory-policy noeviction --requirepass ${REDIS_PASSWORD:?set it in .env}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes: [redis:/data]
    restart: unless-stopped
    healthcheck: { test: [CMD-SHELL, 'redis-cli ping | grep -q PONG'], interval: 5s }

  nats:
    image: nats:2.12-alpine
    command: --config /etc/nats/errata.conf --store_dir /data
    environment:
      # NATS would read a value that begins with a digit as a number.
      NATS_PASSWORD: x${NATS_PASSWORD:?set it in .env}
    volumes: ['./deploy/nats.conf:/etc/nats/errata.conf:ro', 'nats:/data']
    restart: unless-stopped
    healthcheck: { test: [CMD, wget, -q, --spider, 'http://127.0.0.1:8222/healthz'], interval: 5s }

volumes:
  errata:
  caddy:
  postgres:
  redis:
  nats:
