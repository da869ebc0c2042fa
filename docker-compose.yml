# A cluster in containers. docs/cluster.md explains it.
#
#   POSTGRES_PASSWORD and NATS_PASSWORD go in .env, in letters and digits
#   docker compose up --detach --scale worker=4

x-ftsp: &ftsp
  build: .
  init: true
  restart: unless-stopped
  # Time for a worker to checkpoint its jobs and hand them back.
  stop_grace_period: 30s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: ftsp
      POSTGRES_DB: ftsp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, ftsp]
      interval: 5s
      retries: 12

  nats:
    image: nats:2-alpine
    restart: unless-stopped
    command: [nats-server, --config, /etc/ftsp/nats.conf, --store_dir, /data]
    environment:
      # NATS parses the value, so it needs quotes of its own.
      NATS_PASSWORD: '"${NATS_PASSWORD:?set it in .env}"'
    volumes:
      - ./deploy/nats.conf:/etc/ftsp/nats.conf:ro
      - nats:/data
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]
      interval: 5s
      retries: 12

  coordinator:
    <<: *ftsp
    command: [ftsp, coordinator]
    environment:
      DATABASE_URL: postgres://ftsp:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/ftsp
      NATS_URL: nats://ftsp:${NATS_PASSWORD:?set it in .env}@nats:4222
    volumes:
      - ./campaigns:/campaigns:ro
      - data:/var/lib/ftsp
    depends_on:
      postgres: { condition: service_healthy }
      nats: { condition: service_healthy }
    healthcheck:
      test: [CMD, ftsp, sql, SELECT 1]
      interval: 30s

  worker:
    <<: *ftsp
    # A worker cannot see its neighbours: workers times threads must not exceed the host's cores.
    command: [ftsp, worker, --threads, "${WORKER_THREADS:-1}"]
    environment:
      NATS_URL: nats://ftsp:${NATS_PASSWORD:?set it in .env}@nats:4222
    depends_on:
      nats: { condition: service_healthy }
    # Whether this container can use NATS. `ftsp campaign status` lists the workers that are heard.
    healthcheck:
      test: [CMD, ftsp, doctor, --worker]
      interval: 30s

volumes:
  postgres:
  nats:
  data:
