# Prometheus and Grafana beside compose.prod.yaml. Name this file after that one, with a second -f.
services:
  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      - ./node_modules/envio/docker/monitoring/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./node_modules/envio/docker/monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - metrics:/prometheus

  grafana:
    image: grafana/grafana:12.1.1
    restart: unless-stopped
    ports:
      - 127.0.0.1:${GRAFANA_PORT:-3000}:3000
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env, for example to the output of openssl rand -hex 24}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    volumes:
      - ./node_modules/envio/docker/monitoring/grafana-datasource.yaml:/etc/grafana/provisioning/datasources/sluice.yaml:ro
      - ./node_modules/envio/docker/monitoring/grafana-provider.yaml:/etc/grafana/provisioning/dashboards/sluice.yaml:ro
      - ./node_modules/envio/docker/monitoring/dashboard.json:/etc/grafana/dashboards/sluice.json:ro

volumes:
  metrics:
