# Prometheus alert rules. They expect the scrape jobs of one deployment to be named sluice, or to start with that.
groups:
  - name: sluice
    rules:
      - alert: SluiceProcessDown
        expr: up{job=~"sluice.*"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      # Whichever process had the chain, none has it now. A chain that you remove fires this for a day.
      - alert: SluiceChainHasNoWriter
        expr: >-
          max by (job, chainId) (max_over_time(envio_progress_block[1d]))
          unless on (job, chainId) envio_progress_block
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "No process indexes chain {{ $labels.chainId }}."

      - alert: SluiceChainStalled
        expr: max by (job, chainId) (sluice_chain_stalled) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Chain {{ $labels.chainId }} waits for its provider or the database. The log and /readyz say why."

      - alert: SluiceChainNotMoving
        expr: changes(envio_progress_block[10m]) == 0 unless envio_progress_block >= envio_indexing_end_block
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "Chain {{ $labels.chainId }} has committed no new block for 20 minutes."

      # A chain with a block_lag is behind by that much on purpose: raise the limit for it.
      - alert: SluiceChainBehind
        expr: >-
          envio_progress_latency / 1000 > 300 and envio_progress_ready == 1
          unless envio_progress_block >= envio_indexing_end_block
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "Chain {{ $labels.chainId }} had caught up, and is now {{ $value | humanizeDuration }} behind."

      - alert: SluiceWriterKeepsChanging
        expr: changes(sluice_standby[30m]) > 3
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} keeps losing the lease. Look at its network, or raise ENVIO_LEASE_MS."

      - alert: SluiceEventsSkipped
        expr: increase(sluice_undecodable_total[1h]) > 0
        labels: { severity: info }
        annotations:
          summary: "Events of chain {{ $labels.chainId }} do not fit the ABI, and are skipped."
