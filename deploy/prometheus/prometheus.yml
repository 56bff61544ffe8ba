# For the `monitoring` profile of docker-compose.yml.
global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files: [rules.yml]
scrape_configs:
  - job_name: stopgap
    dns_sd_configs:
      - names: [ingest, detector, planner, publisher, console]
        type: A
        port: 9464
