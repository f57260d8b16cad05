# For `promtool test rules`. Chain 1 is the one in trouble, and chain 2 is a look-alike that must not fire.
rule_files: [../../docker/monitoring/alerts.yaml]
tests:
  - name: a take-over is quiet, and a chain that nobody takes is not
    interval: 1m
    input_series:
      - { series: 'up{job="sluice",instance="a"}', values: 1x4 0x15 }
      - { series: 'up{job="other",instance="c"}', values: 0x20 }
      - { series: 'envio_progress_block{job="sluice",instance="a",chainId="1"}', values: 1+1x4 stale }
      - { series: 'envio_progress_block{job="sluice",instance="a",chainId="2"}', values: 1+1x4 stale }
      - { series: 'envio_progress_block{job="sluice",instance="b",chainId="2"}', values: _x5 6+1x15 }
    promql_expr_test:
      - expr: count by (alertname, chainId, instance) (ALERTS{alertstate="firing"})
        eval_time: 12m
        exp_samples:
          - { labels: '{alertname="SluiceProcessDown",instance="a"}', value: 1 }
          - { labels: '{alertname="SluiceChainHasNoWriter",chainId="1"}', value: 1 }

  - name: a chain that stands still fires, unless it has ended
    interval: 1m
    input_series:
      - { series: 'envio_progress_block{chainId="1"}', values: 7x30 }
      - { series: 'envio_progress_block{chainId="2"}', values: 7x30 }
      - { series: 'envio_indexing_end_block{chainId="2"}', values: 7x30 }
      - { series: 'envio_progress_latency{chainId="1"}', values: 900000x30 }
      - { series: 'envio_progress_latency{chainId="2"}', values: 900000x30 }
      - { series: 'envio_progress_ready{chainId="1"}', values: 1x30 }
      - { series: 'envio_progress_ready{chainId="2"}', values: 1x30 }
      - { series: 'sluice_chain_stalled{chainId="1"}', values: 1x30 }
      - { series: 'sluice_chain_stalled{chainId="2"}', values: 0x30 }
    promql_expr_test:
      - expr: count by (alertname, chainId) (ALERTS{alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{alertname="SluiceChainStalled",chainId="1"}', value: 1 }
          - { labels: '{alertname="SluiceChainNotMoving",chainId="1"}', value: 1 }
          - { labels: '{alertname="SluiceChainBehind",chainId="1"}', value: 1 }

  - name: a backfill and one take-over are quiet, and skipped events and a restless lease are not
    interval: 1m
    input_series:
      - { series: 'envio_progress_latency{chainId="2"}', values: 900000x20 }
      - { series: 'envio_progress_ready{chainId="2"}', values: 0x20 }
      - { series: 'sluice_undecodable_total{chainId="1"}', values: 0x9 1x10 }
      - { series: 'sluice_undecodable_total{chainId="2"}', values: 0x20 }
      - { series: 'sluice_standby{instance="a"}', values: 0 1 0 1 0x16 }
      - { series: 'sluice_standby{instance="b"}', values: 1 0x19 }
    promql_expr_test:
      - expr: count by (alertname, chainId, instance) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - { labels: '{alertname="SluiceEventsSkipped",chainId="1"}', value: 1 }
          - { labels: '{alertname="SluiceWriterKeepsChanging",instance="a"}', value: 1 }
