# Put two secrets into .env first; docs/operations.md shows how. More workers: docker compose up -d --scale worker=4
name: lotsmith

x-lotsmith: &lotsmith
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    LOTSMITH_DATABASE_URL: postgresql://lotsmith:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres:5432/lotsmith
    LOTSMITH_BROKER_URL: redis://redis:6379/0
    LOTSMITH_OPERATOR_KEY: ${LOTSMITH_OPERATOR_KEY:?Set LOTSMITH_OPERATOR_KEY in .env}
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: lotsmith
      POSTGRES_DB: lotsmith
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, lotsmith]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

  migrate:
    <<: *lotsmith
    command: [lotsmith, migrate]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *lotsmith
    command: [lotsmith, api, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, lotsmith, check, api, --port, "8000"]
      interval: 30s
      timeout: 15s
      start_period: 30s

  worker:
    <<: *lotsmith
    command: [lotsmith, worker]
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, lotsmith, check, worker]
      interval: 30s
      timeout: 15s
      start_period: 3m

volumes:
  postgres:
