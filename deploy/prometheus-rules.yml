# For targets that are scraped at /metrics with the job label "errata".
groups:
  - name: errata
    rules:
      - alert: ErrataServiceDown
        expr: up{job="errata"} == 0
        for: 2m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.instance }} does not answer.' }

      - alert: ErrataRefusingData
        expr: sum(increase(errata_ingest_dropped_total{reason="bus_unavailable"}[5m])) > 0
        labels: { severity: critical }
        annotations: { summary: 'NATS is down or a stream is full, and most SDKs will not send again what is refused.' }

      - alert: ErrataStreamFilling
        expr: max by (stream) (errata_stream_fullness_ratio) > 0.5
        labels: { severity: critical }
        annotations: { summary: '{{ $labels.stream }} is {{ $value | humanizePercentage }} full.' }

      - alert: ErrataBacklogOld
        expr: max by (stream) (errata_stream_oldest_seconds) > 120
        for: 3m
        labels: { severity: warning }
        annotations: { summary: '{{ $labels.stream }} is {{ $value | humanizeDuration }} behind.' }

      - alert: ErrataItemsParked
        expr: sum by (stream) (increase(errata_stream_parked_items_total[15m])) > 0
        labels: { severity: warning }
        annotations: { summary: 'Items of {{ $labels.stream }} kept failing and were set aside.' }

      - alert: ErrataRateLimiting
        expr: sum by (signal) (rate(errata_ingest_dropped_total{reason="rate_limited"}[5m])) > 0
        for: 15m
        labels: { severity: info }
        annotations: { summary: 'A project keeps exceeding its rate limit for {{ $labels.signal }}.' }
