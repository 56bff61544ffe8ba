# Kafka and every service on one machine. docs/reference/deploy.md lists the variables.
#
#   docker compose up --build                       a generated town
#   STOPGAP_CITY=./city docker compose up --build   a folder with stopgap.yaml and its files
name: stopgap

x-logging: &logging
  driver: local

x-image: &image
  image: stopgap:local
  pull_policy: never
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging: *logging

x-environment: &environment
  STOPGAP_KAFKA__BROKERS: kafka:19092

x-service: &service
  <<: *image
  restart: unless-stopped
  stop_grace_period: 30s
  environment: *environment
  # Keys of the agency's feeds, the console's tokens and the webhook's secret.
  env_file:
    - path: ${STOPGAP_CITY:-./deploy/town}/secrets.env
      required: false
  tmpfs: [/tmp]
  volumes:
    - ${STOPGAP_CITY:-./deploy/town}:/etc/stopgap:ro
    - data:/var/lib/stopgap
  depends_on:
    kafka: { condition: service_healthy }
    town: { condition: service_completed_successfully }

services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    logging: *logging
    # It asks for no password, so it stays on loopback whatever STOPGAP_BIND says.
    ports: ['127.0.0.1:9092:9092']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: SERVICES://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: SERVICES://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: SERVICES:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: SERVICES
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:19092']
      interval: 30s
      timeout: 20s
      start_period: 2m

  # Builds the image that the others use, writes the generated town and exits.
  town:
    <<: *image
    build: { context: ., dockerfile: deploy/Dockerfile }
    entrypoint: [node, /app/deploy/write-town.mjs, /var/lib/stopgap/town]
    healthcheck: { disable: true }
    volumes: ['data:/var/lib/stopgap']

  ingest:
    <<: *service
    command: [serve, ingest]

  detector:
    <<: *service
    command: [serve, detector]

  planner:
    <<: *service
    command: [serve, planner]

  publisher:
    <<: *service
    command: [serve, publisher]
    ports: ['${STOPGAP_BIND:-127.0.0.1}:8080:8080']

  console:
    <<: *service
    command: [serve, console]
    ports: ['${STOPGAP_BIND:-127.0.0.1}:8081:8081']
    environment:
      <<: *environment
      STOPGAP_CONSOLE__PUBLISHER_URL: ${STOPGAP_PUBLISHER_URL:-http://127.0.0.1:8080}

  prometheus:
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    logging: *logging
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./deploy/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']

volumes:
  data:
  kafka:
  prometheus:
