# Copy .env.example to .env, fill in its secrets, then: docker-compose up -d --build --scale worker=2
# Every port is on loopback. Put a TLS proxy in front of port 8000 only.

x-claimclock: &claimclock
  build: .
  image: claimclock:0.2.0
  restart: unless-stopped
  init: true
  stop_grace_period: 20s
  volumes:
    - config:/data
  depends_on:
    database: {condition: service_healthy}
    temporal: {condition: service_healthy}
    mail: {condition: service_healthy}
  environment:
    CLAIMCLOCK_DATABASE_URL: postgresql://claimclock:${CLAIMCLOCK_DATABASE_PASSWORD:?set it in .env}@database/claimclock
    CLAIMCLOCK_TEMPORAL_ADDRESS: temporal:7233
    CLAIMCLOCK_TEMPORAL_NAMESPACE: claimclock
    CLAIMCLOCK_TEMPORAL_UI_URL: http://127.0.0.1:8233
    CLAIMCLOCK_PAYLOAD_KEY: ${CLAIMCLOCK_PAYLOAD_KEY:?set it in .env}
    CLAIMCLOCK_SMTP_URL: ${CLAIMCLOCK_SMTP_URL:-smtp://mail:1025}
    CLAIMCLOCK_MAIL_FROM: ${CLAIMCLOCK_MAIL_FROM:-claims@example.org}
    CLAIMCLOCK_PUBLIC_URL: ${CLAIMCLOCK_PUBLIC_URL:-http://127.0.0.1:8000}
    CLAIMCLOCK_TRUSTED_PROXIES: ${CLAIMCLOCK_TRUSTED_PROXIES:-}
    CLAIMCLOCK_METRICS_PORT: "9100"
    CLAIMCLOCK_TIMEZONE: ${CLAIMCLOCK_TIMEZONE:-}
    CLAIMCLOCK_REFUSALS_NEED_APPROVAL: ${CLAIMCLOCK_REFUSALS_NEED_APPROVAL:-}
    CLAIMCLOCK_INSURER_NAME: ${CLAIMCLOCK_INSURER_NAME:-}
    CLAIMCLOCK_INSURER_ADDRESS: ${CLAIMCLOCK_INSURER_ADDRESS:-}
    CLAIMCLOCK_INSURER_PHONE: ${CLAIMCLOCK_INSURER_PHONE:-}
    CLAIMCLOCK_INSURER_INN: ${CLAIMCLOCK_INSURER_INN:-}
    CLAIMCLOCK_INSURER_OGRN: ${CLAIMCLOCK_INSURER_OGRN:-}
    CLAIMCLOCK_INSURER_LICENCE: ${CLAIMCLOCK_INSURER_LICENCE:-}
    CLAIMCLOCK_INSURER_SIGNATORY: ${CLAIMCLOCK_INSURER_SIGNATORY:-}
    CLAIMCLOCK_INSURER_SIGNATORY_TITLE: ${CLAIMCLOCK_INSURER_SIGNATORY_TITLE:-}

x-postgres: &postgres
  image: postgres:16.10-bookworm
  restart: unless-stopped
  healthcheck:
    test: [CMD-SHELL, pg_isready -h 127.0.0.1 -U "$$POSTGRES_USER"]
    interval: 5s
    retries: 20

services:
  web:
    <<: *claimclock
    command: [claimclock, serve, --no-worker]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=7)"]
      interval: 10s
      timeout: 8s
      start_period: 30s

  worker:
    <<: *claimclock
    command: [claimclock, worker]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9100/metrics', timeout=7)"]
      interval: 10s
      timeout: 8s
      start_period: 30s

  database:
    <<: *postgres
    environment:
      POSTGRES_USER: claimclock
      POSTGRES_PASSWORD: ${CLAIMCLOCK_DATABASE_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data

  temporal-database:
    <<: *postgres
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${TEMPORAL_DATABASE_PASSWORD:?set it in .env}
    volumes:
      - temporal-database:/var/lib/postgresql/data

  temporal:
    image: temporalio/auto-setup:1.29.1
    restart: unless-stopped
    depends_on:
      temporal-database: {condition: service_healthy}
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: temporal-database
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${TEMPORAL_DATABASE_PASSWORD:?set it in .env}
      DEFAULT_NAMESPACE: claimclock
      DEFAULT_NAMESPACE_RETENTION: 72h
      # Fixed for the cluster's life.
      NUM_HISTORY_SHARDS: "512"
      BIND_ON_IP: 0.0.0.0
    healthcheck:
      test: [CMD, temporal, operator, namespace, describe, --namespace, claimclock, --address, "127.0.0.1:7233"]
      interval: 5s
      retries: 40

  temporal-ui:
    image: temporalio/ui:2.34.0
    restart: unless-stopped
    depends_on:
      temporal: {condition: service_healthy}
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: claimclock
      TEMPORAL_CODEC_ENDPOINT: http://127.0.0.1:8000/temporal/codec
      TEMPORAL_CODEC_INCLUDE_CREDENTIALS: "true"
    ports:
      - 127.0.0.1:8233:8080
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/"]
      interval: 30s

  mail:
    image: axllent/mailpit:v1.27.11
    restart: unless-stopped
    environment:
      MP_DATABASE: /data/mail.db
    volumes:
      - mail:/data
    ports:
      - 127.0.0.1:8025:8025
    healthcheck:
      test: [CMD, /mailpit, readyz]
      interval: 10s

volumes:
  config:
  database:
  temporal-database:
  mail:
