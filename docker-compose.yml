# Copy .env.example to .env, fill in its secrets, then: docker-compose up -d --build --scale worker=2
# Every port is on loopback. Put a TLS proxy in front of port 8000 only. See docs/containers.md.

x-claimclock: &claimclock
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 20s
  depends_on:
    database: {condition: service_healthy}
    temporal: {condition: service_healthy}
    temporal-namespace: {condition: service_completed_successfully}
    backup-folder: {condition: service_completed_successfully}
  env_file: .env
  environment:
    # The volume, the published port and the health checks rely on these, so .env cannot change them.
    CLAIMCLOCK_DATA_DIR: /data
    CLAIMCLOCK_HOST: 0.0.0.0
    CLAIMCLOCK_PORT: "8000"
    CLAIMCLOCK_METRICS_PORT: "9100"
    # It is in .env too, and is none of Claimclock's business.
    TEMPORAL_DATABASE_PASSWORD: ""
    # Apart from the URL, since Compose 1.29 cannot put a variable in a default.
    PGPASSWORD: ${CLAIMCLOCK_DATABASE_PASSWORD:?set it in .env}
    CLAIMCLOCK_DATABASE_URL: ${CLAIMCLOCK_DATABASE_URL:-postgresql://claimclock@database/claimclock}
    CLAIMCLOCK_TEMPORAL_ADDRESS: ${CLAIMCLOCK_TEMPORAL_ADDRESS:-temporal:7233}
    CLAIMCLOCK_TEMPORAL_NAMESPACE: &namespace ${CLAIMCLOCK_TEMPORAL_NAMESPACE:-claimclock}
    CLAIMCLOCK_TEMPORAL_UI_URL: ${CLAIMCLOCK_TEMPORAL_UI_URL:-http://127.0.0.1:8233}
    CLAIMCLOCK_PAYLOAD_KEY: ${CLAIMCLOCK_PAYLOAD_KEY:?set it in .env}
    CLAIMCLOCK_PUBLIC_URL: ${CLAIMCLOCK_PUBLIC_URL:-http://127.0.0.1:8000}
    # The network's gateway: connections to a published port come from it, not from 127.0.0.1.
    CLAIMCLOCK_TRUSTED_PROXIES: ${CLAIMCLOCK_TRUSTED_PROXIES:-172.16.87.1}

x-job: &job
  # The same release as the server, whose schema it holds.
  image: temporalio/admin-tools:1.30.9
  volumes:
    - ./deploy/compose:/setup:ro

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
    # A tag each: Compose builds services in parallel, and two builds of one tag can fail.
    image: claimclock-web:0.2.0
    command: [claimclock, serve, --no-worker]
    volumes:
      - config:/data
      - ${BACKUP_FOLDER:-./backups}:/backups
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=7)"]
      interval: 10s
      timeout: 8s
      start_period: 30s

  worker:
    <<: *claimclock
    image: claimclock-worker:0.2.0
    command: [claimclock, worker]
    volumes:
      - config:/data
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9100/metrics', timeout=7)"]
      interval: 10s
      timeout: 8s
      start_period: 30s

  backup-folder:
    <<: *job
    command: [sh, /setup/backups.sh, "10001", /backups]
    user: root
    network_mode: none
    volumes:
      - ./deploy/compose:/setup:ro
      - ${BACKUP_FOLDER:-./backups}:/backups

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

  temporal-schema:
    <<: *job
    command: [sh, /setup/schema.sh]
    depends_on:
      temporal-database: {condition: service_healthy}
    environment:
      SQL_PLUGIN: postgres12
      SQL_HOST: temporal-database
      SQL_PORT: "5432"
      SQL_USER: temporal
      SQL_PASSWORD: ${TEMPORAL_DATABASE_PASSWORD:?set it in .env}

  temporal:
    # Raise it by one minor version at a time, together with admin-tools.
    image: temporalio/server:1.30.9
    restart: unless-stopped
    depends_on:
      temporal-database: {condition: service_healthy}
      temporal-schema: {condition: service_completed_successfully}
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: temporal-database
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${TEMPORAL_DATABASE_PASSWORD:?set it in .env}
      # Fixed for the cluster's life.
      NUM_HISTORY_SHARDS: "512"
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /setup/temporal.yaml
    volumes:
      - ./deploy/compose:/setup:ro
    healthcheck:
      # The image has no `temporal` command.
      test: [CMD, nc, -z, 127.0.0.1, "7233"]
      interval: 5s
      retries: 40

  temporal-namespace:
    <<: *job
    command: [sh, /setup/namespace.sh]
    depends_on:
      temporal: {condition: service_healthy}
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_NAMESPACE: *namespace

  temporal-ui:
    image: temporalio/ui:2.34.0
    restart: unless-stopped
    depends_on:
      temporal: {condition: service_healthy}
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      TEMPORAL_DEFAULT_NAMESPACE: *namespace
      TEMPORAL_CODEC_ENDPOINT: http://127.0.0.1:8000/temporal/codec
      TEMPORAL_CODEC_INCLUDE_CREDENTIALS: "true"
    ports:
      - 127.0.0.1:8233:8080
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/"]
      interval: 30s

  mail:
    image: axllent/mailpit:v1.31.6
    # Only on request: what it catches reaches nobody.
    profiles: [mail]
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

networks:
  default:
    ipam:
      # Fixed, so that the gateway can be trusted by its address; outside the ranges that Docker hands out.
      config:
        - subnet: ${NETWORK_PREFIX:-172.16.87}.0/24
          gateway: ${NETWORK_PREFIX:-172.16.87}.1

volumes:
  config:
  database:
  temporal-database:
  mail:
