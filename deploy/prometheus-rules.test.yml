# promtool test rules deploy/prometheus-rules.test.yml
rule_files: [prometheus-rules.yml]
tests:
  - name: A healthy installation, freshly started, beside another program that is down
    interval: 1m
    input_series:
      - series: errata_service_info{instance="a", service="ingest-api"}
        values: 1x30
      - series: errata_service_info{instance="a", service="symbolicator"}
        values: 1x30
      - series: errata_service_info{instance="a", service="grouper"}
        values: 1x30
      - series: errata_service_info{instance="a", service="log-writer"}
        values: 1x30
      - series: errata_service_info{instance="a", service="alerter"}
        values: 1x30
      - series: errata_service_info{instance="a", service="retention"}
        values: 1x30
      - series: errata_service_info{instance="a", service="api"}
        values: 1x30
      - series: up{instance="a"}
        values: 1x30
      - series: up{instance="other"}
        values: 0x30
      - series: process_start_time_seconds{instance="a"}
        values: 0x30
      - series: errata_dependency_up{instance="a", dependency="postgres"}
        values: 1x30
      - series: errata_ingest_dropped_total{instance="a", signal="events", reason="bus_unavailable"}
        values: 0x30
      - series: errata_ingest_dropped_total{instance="a", signal="events", reason="malformed"}
        values: 0x30
      - series: errata_ingest_dropped_total{instance="a", signal="logs", reason="sampled"}
        values: 0+100x30
      - series: errata_ingest_dropped_total{instance="a", signal="other", reason="unsupported_session"}
        values: 0+100x30
      - series: errata_stream_parked_items_total{instance="a", stream="ERRATA_GROUP"}
        values: 0x30
      - series: errata_missing_files_total{instance="a"}
        values: 0x30
    promql_expr_test:
      - { eval_time: 30m, expr: 'count_over_time(ALERTS[30m])', exp_samples: [] }

  - name: A replica stops answering, whatever its job is called
    interval: 1m
    input_series:
      - series: up{job="pods", instance="a"}
        values: 1x4 0x10
      - series: errata_service_info{job="pods", instance="a", service="grouper"}
        values: 1x4 stale
      - series: up{job="pods", instance="other"}
        values: 0x15
    alert_rule_test:
      - { eval_time: 6m, alertname: ErrataServiceDown, exp_alerts: [] }
      - eval_time: 8m
        alertname: ErrataServiceDown
        exp_alerts:
          - exp_labels: { severity: warning, job: pods, instance: a }
            exp_annotations: { summary: 'a does not answer.' }

  - name: A target of the job errata has never answered
    interval: 1m
    input_series:
      - series: up{job="errata", instance="a"}
        values: 0x5
    alert_rule_test:
      - eval_time: 3m
        alertname: ErrataServiceDown
        exp_alerts:
          - exp_labels: { severity: warning, job: errata, instance: a }
            exp_annotations: { summary: 'a does not answer.' }

  - name: The last replica of a consumer goes, in one of two installations, and another service has never started
    interval: 1m
    input_series:
      - series: errata_service_info{namespace="staging", service="ingest-api"}
        values: 1x20
      - series: errata_service_info{namespace="staging", service="symbolicator"}
        values: 1x20
      - series: errata_service_info{namespace="staging", service="grouper"}
        values: 1x20
      - series: errata_service_info{namespace="staging", service="log-writer"}
        values: 1x20
      - series: errata_service_info{namespace="staging", service="alerter"}
        values: 1x20
      - series: errata_service_info{namespace="staging", service="api"}
        values: 1x20
      - series: errata_service_info{namespace="live", instance="a", service="grouper"}
        values: 1x2 stale
      - series: errata_service_info{namespace="live", instance="b", service="grouper"}
        values: 1x9 stale
    alert_rule_test:
      - { eval_time: 1m, alertname: ErrataServiceMissing, exp_alerts: [] }
      - eval_time: 9m
        alertname: ErrataServiceMissing
        exp_alerts:
          - exp_labels: { severity: critical, service: retention }
            exp_annotations: { summary: 'No replica of retention is running.' }
      - eval_time: 13m
        alertname: ErrataServiceMissing
        exp_alerts:
          - exp_labels: { severity: critical, service: retention }
            exp_annotations: { summary: 'No replica of retention is running.' }
          - exp_labels: { severity: critical, namespace: live, service: grouper }
            exp_annotations: { summary: 'No replica of grouper is running.' }

  - name: One process loses Redis, for a moment and then for good
    interval: 1m
    input_series:
      - series: errata_dependency_up{instance="a", dependency="redis"}
        values: 1 0 1 1 0x5
      - series: errata_dependency_up{instance="b", dependency="redis"}
        values: 1x9
    alert_rule_test:
      - { eval_time: 1m, alertname: ErrataDependencyDown, exp_alerts: [] }
      - eval_time: 5m
        alertname: ErrataDependencyDown
        exp_alerts:
          - exp_labels: { severity: critical, dependency: redis }
            exp_annotations: { summary: 'The check of redis fails; /readyz gives the cause.' }

  - name: The first drop, parked item and missing file of a process that has long been running
    interval: 1m
    input_series:
      - series: process_start_time_seconds{instance="a"}
        values: -86400x80
      - series: errata_ingest_dropped_total{instance="a", signal="events", reason="bus_unavailable"}
        values: 0x9 1x70
      - series: errata_ingest_dropped_total{instance="a", signal="events", reason="too_large"}
        values: 0x9 1x70
      - series: errata_stream_parked_items_total{instance="a", stream="ERRATA_GROUP"}
        values: 0x9 1x70
      - series: errata_missing_files_total{instance="a"}
        values: 0x9 1x70
    alert_rule_test:
      - { eval_time: 9m, alertname: ErrataRefusingData, exp_alerts: [] }
      - { eval_time: 9m, alertname: ErrataDroppingData, exp_alerts: [] }
      - { eval_time: 9m, alertname: ErrataItemsParked, exp_alerts: [] }
      - { eval_time: 9m, alertname: ErrataFilesMissing, exp_alerts: [] }
      - eval_time: 10m
        alertname: ErrataRefusingData
        exp_alerts:
          - exp_labels: { severity: critical, reason: bus_unavailable }
            exp_annotations: { summary: 'Data is refused as bus_unavailable, and most SDKs will not send it again.' }
      - eval_time: 10m
        alertname: ErrataDroppingData
        exp_alerts:
          - exp_labels: { severity: info, signal: events, reason: too_large }
            exp_annotations: { summary: 'Some events were dropped as too_large.' }
      - eval_time: 10m
        alertname: ErrataItemsParked
        exp_alerts:
          - exp_labels: { severity: warning, stream: ERRATA_GROUP }
            exp_annotations: { summary: 'Items of ERRATA_GROUP kept failing and were set aside.' }
      - eval_time: 10m
        alertname: ErrataFilesMissing
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'A search found a stored file missing or damaged; the log names it.' }
      - { eval_time: 75m, alertname: ErrataRefusingData, exp_alerts: [] }
      - { eval_time: 75m, alertname: ErrataDroppingData, exp_alerts: [] }
      - { eval_time: 75m, alertname: ErrataItemsParked, exp_alerts: [] }
      - { eval_time: 75m, alertname: ErrataFilesMissing, exp_alerts: [] }

  - name: The same, before a new process is first scraped
    interval: 1m
    input_series:
      - series: process_start_time_seconds{instance="a"}
        values: _x10 590x70
      - series: errata_ingest_dropped_total{instance="a", signal="events", reason="overloaded"}
        values: _x10 1x70
      - series: errata_ingest_dropped_total{instance="a", signal="events", reason="too_large"}
        values: _x10 1x70
      - series: errata_stream_parked_items_total{instance="a", stream="ERRATA_GROUP"}
        values: _x10 1x70
      - series: errata_missing_files_total{instance="a"}
        values: _x10 1x70
    alert_rule_test:
      - eval_time: 10m
        alertname: ErrataRefusingData
        exp_alerts:
          - exp_labels: { severity: critical, reason: overloaded }
            exp_annotations: { summary: 'Data is refused as overloaded, and most SDKs will not send it again.' }
      - eval_time: 10m
        alertname: ErrataDroppingData
        exp_alerts:
          - exp_labels: { severity: info, signal: events, reason: too_large }
            exp_annotations: { summary: 'Some events were dropped as too_large.' }
      - eval_time: 10m
        alertname: ErrataItemsParked
        exp_alerts:
          - exp_labels: { severity: warning, stream: ERRATA_GROUP }
            exp_annotations: { summary: 'Items of ERRATA_GROUP kept failing and were set aside.' }
      - eval_time: 10m
        alertname: ErrataFilesMissing
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: 'A search found a stored file missing or damaged; the log names it.' }
      - { eval_time: 75m, alertname: ErrataRefusingData, exp_alerts: [] }
      - { eval_time: 75m, alertname: ErrataDroppingData, exp_alerts: [] }
      - { eval_time: 75m, alertname: ErrataItemsParked, exp_alerts: [] }
      - { eval_time: 75m, alertname: ErrataFilesMissing, exp_alerts: [] }

  - name: One project exceeds its limit for errors once, and for logs all the time
    interval: 1m
    input_series:
      - series: errata_ingest_dropped_total{signal="events", reason="rate_limited"}
        values: 0 50x20
      - series: errata_ingest_dropped_total{signal="logs", reason="rate_limited"}
        values: 0+50x21
    alert_rule_test:
      - { eval_time: 10m, alertname: ErrataRateLimiting, exp_alerts: [] }
      - eval_time: 20m
        alertname: ErrataRateLimiting
        exp_alerts:
          - exp_labels: { severity: info, signal: logs }
            exp_annotations: { summary: 'A project keeps exceeding its rate limit for logs.' }

  - name: A stream grows old and full, as ingest-api sees it after the consumer has gone
    interval: 1m
    input_series:
      - series: errata_stream_fullness_ratio{instance="consumer", stream="ERRATA_LOGS"}
        values: 0 stale
      - series: errata_stream_fullness_ratio{instance="ingest", stream="ERRATA_LOGS"}
        values: 0+0.125x8
      - series: errata_stream_oldest_seconds{instance="ingest", stream="ERRATA_LOGS"}
        values: 0+60x8
    alert_rule_test:
      - { eval_time: 4m, alertname: ErrataStreamFilling, exp_alerts: [] }
      - { eval_time: 4m, alertname: ErrataBacklogOld, exp_alerts: [] }
      - eval_time: 8m
        alertname: ErrataStreamFilling
        exp_alerts:
          - exp_labels: { severity: critical, stream: ERRATA_LOGS }
            exp_annotations: { summary: 'ERRATA_LOGS is 100% full.' }
      - eval_time: 8m
        alertname: ErrataBacklogOld
        exp_alerts:
          - exp_labels: { severity: warning, stream: ERRATA_LOGS }
            exp_annotations: { summary: 'ERRATA_LOGS is 8m 0s behind.' }

  - name: Ingest becomes slow after twenty minutes, while uploads always are
    interval: 1m
    input_series:
      - series: errata_http_request_duration_seconds_bucket{method="POST", route="/tunnel", le="0.5"}
        values: 0+100x20 2000x20
      - series: errata_http_request_duration_seconds_bucket{method="POST", route="/tunnel", le="2.5"}
        values: 0+100x41
      - series: errata_http_request_duration_seconds_bucket{method="POST", route="/tunnel", le="+Inf"}
        values: 0+100x41
      - series: errata_http_request_duration_seconds_bucket{method="POST", route="/api/v1/uploads", le="0.5"}
        values: 0x41
      - series: errata_http_request_duration_seconds_bucket{method="POST", route="/api/v1/uploads", le="2.5"}
        values: 0+100x41
      - series: errata_http_request_duration_seconds_bucket{method="POST", route="/api/v1/uploads", le="+Inf"}
        values: 0+100x41
    alert_rule_test:
      - { eval_time: 20m, alertname: ErrataIngestSlow, exp_alerts: [] }
      - eval_time: 40m
        alertname: ErrataIngestSlow
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: 'One ingest request in twenty takes over 2.4s.' }

  - name: Grouping becomes slow after twenty minutes, while a flood always waits
    interval: 1m
    input_series:
      - series: errata_stream_latency_seconds_bucket{stream="ERRATA_GROUP", le="10"}
        values: 0+100x20 2000x20
      - series: errata_stream_latency_seconds_bucket{stream="ERRATA_GROUP", le="30"}
        values: 0+100x41
      - series: errata_stream_latency_seconds_bucket{stream="ERRATA_GROUP", le="+Inf"}
        values: 0+100x41
      - series: errata_stream_latency_seconds_bucket{stream="ERRATA_GROUP_OVERFLOW", le="10"}
        values: 0x41
      - series: errata_stream_latency_seconds_bucket{stream="ERRATA_GROUP_OVERFLOW", le="30"}
        values: 0+100x41
      - series: errata_stream_latency_seconds_bucket{stream="ERRATA_GROUP_OVERFLOW", le="+Inf"}
        values: 0+100x41
    alert_rule_test:
      - { eval_time: 20m, alertname: ErrataProcessingSlow, exp_alerts: [] }
      - eval_time: 40m
        alertname: ErrataProcessingSlow
        exp_alerts:
          - exp_labels: { severity: warning, stream: ERRATA_GROUP }
            exp_annotations: { summary: 'One batch in twenty of ERRATA_GROUP takes over 29s.' }

  - name: A route fails now and then, and later half the time
    interval: 1m
    input_series:
      - series: errata_http_request_duration_seconds_count{route="/tunnel", status="2xx"}
        values: 0+100x41
      - series: errata_http_request_duration_seconds_count{route="/tunnel", status="5xx"}
        values: 0+1x20 120+100x20
      - series: errata_http_request_duration_seconds_count{route="/readyz", status="5xx"}
        values: 0+10x41
    alert_rule_test:
      - { eval_time: 20m, alertname: ErrataRequestsFailing, exp_alerts: [] }
      - eval_time: 40m
        alertname: ErrataRequestsFailing
        exp_alerts:
          - exp_labels: { severity: warning, route: /tunnel }
            exp_annotations: { summary: '50% of requests to /tunnel fail.' }

  - name: The disk fills
    interval: 1m
    input_series:
      - series: errata_data_folder_size_bytes{instance="a"}
        values: 1000x20
      - series: errata_data_folder_free_bytes{instance="a"}
        values: 200x9 50x10
    alert_rule_test:
      - { eval_time: 9m, alertname: ErrataDiskFilling, exp_alerts: [] }
      - eval_time: 16m
        alertname: ErrataDiskFilling
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations: { summary: "5% of the data folder's disk is free." }
