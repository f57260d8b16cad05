# For compose.monitoring.yaml. Docker's DNS gives an address for each container of the service.
global:
  scrape_interval: 15s
  evaluation_interval: 15s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: sluice
    dns_sd_configs: &indexers
      - { names: [indexer], type: A, port: 9898 }
  - job_name: runtime
    metrics_path: /metrics/runtime
    dns_sd_configs: *indexers
