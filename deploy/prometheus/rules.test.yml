# promtool test rules deploy/prometheus/rules.test.yml
rule_files: [rules.yml]
evaluation_interval: 1m
tests:
  - name: A service is down when no process is ready, or none is left
    interval: 1m
    input_series:
      - { series: 'stopgap_ready{service="publisher", instance="1"}', values: 0x10 }
      - { series: 'stopgap_ready{service="publisher", instance="2"}', values: 1x10 }
      - { series: 'stopgap_ready{service="detector"}', values: 0x10 }
      - { series: 'stopgap_ready{service="ingest"}', values: 1x10 }
      - { series: 'stopgap_ready{service="console"}', values: 1x10 }
    promql_expr_test:
      - expr: count by (service) (ALERTS{alertname="StopgapServiceDown", alertstate="firing"})
        eval_time: 3m
        exp_samples: [{ labels: '{service="detector"}', value: 1 }, { labels: '{service="planner"}', value: 1 }]

  - name: A short loss of the broker is no alarm
    interval: 1m
    input_series:
      - { series: 'stopgap_log_connected{service="planner"}', values: 1 0 1 1 0x5 }
      - { series: 'stopgap_log_connected{service="console"}', values: 1 1 1 1 1 0 0 1 }
    promql_expr_test:
      - expr: count by (service) (ALERTS{alertname="StopgapBrokerUnreachable", alertstate="firing"})
        eval_time: 6m
        exp_samples: [{ labels: '{service="planner"}', value: 1 }]

  - name: A network needs one owner, not all
    interval: 1m
    input_series:
      - { series: 'stopgap_network_held{service="planner", network="a", instance="1"}', values: 0x5 }
      - { series: 'stopgap_network_held{service="planner", network="a", instance="2"}', values: 1x5 }
      - { series: 'stopgap_network_held{service="planner", network="b", instance="1"}', values: 0x5 }
    promql_expr_test:
      - expr: count by (network) (ALERTS{alertname="StopgapNetworkUnowned", alertstate="firing"})
        eval_time: 4m
        exp_samples: [{ labels: '{network="b"}', value: 1 }]

  - name: Lag counts when it lasts
    interval: 1m
    input_series:
      - { series: 'stopgap_consumer_lag{service="detector"}', values: 20+20x8 }
      - { series: 'stopgap_consumer_lag{service="console"}', values: 900 500 0x6 }
    promql_expr_test:
      - expr: count by (service) (ALERTS{alertname="StopgapFallingBehind", alertstate="firing"})
        eval_time: 6m
        exp_samples: [{ labels: '{service="detector"}', value: 1 }]

  - name: Three restarts are a loop, and one is not
    interval: 1m
    input_series:
      - { series: 'process_start_time_seconds{job="s", instance="1"}', values: 1 2 3 4 4 }
      - { series: 'stopgap_ready{job="s", instance="1", service="planner"}', values: 0x4 }
      - { series: 'process_start_time_seconds{job="s", instance="2"}', values: 1 2 2 2 2 }
      - { series: 'stopgap_ready{job="s", instance="2", service="ingest"}', values: 1x4 }
    promql_expr_test:
      - expr: count by (service) (ALERTS{alertname="StopgapRestarting", alertstate="firing"})
        eval_time: 4m
        exp_samples: [{ labels: '{service="planner"}', value: 1 }]

  - name: A silent source is named
    interval: 1m
    input_series:
      - { series: 'stopgap_alert_source_silent{network="a", source="agency"}', values: 0 1x4 }
      - { series: 'stopgap_alert_source_silent{network="a", source="desk"}', values: 0x5 }
    promql_expr_test:
      - expr: count by (source) (ALERTS{alertname="StopgapAlertSourceSilent", alertstate="firing"})
        eval_time: 3m
        exp_samples: [{ labels: '{source="agency"}', value: 1 }]

  - name: A source of positions may be silent for a few minutes
    interval: 1m
    input_series:
      - { series: 'stopgap_vehicle_source_silent{network="a", source="frozen"}', values: 1x8 }
      - { series: 'stopgap_vehicle_source_silent{network="a", source="slow"}', values: 0x4 1x3 }
    promql_expr_test:
      - expr: count by (source) (ALERTS{alertname="StopgapVehicleSourceSilent", alertstate="firing"})
        eval_time: 7m
        exp_samples: [{ labels: '{source="frozen"}', value: 1 }]

  - name: Only an open outage of unknown extent needs an operator
    interval: 1m
    input_series:
      - { series: 'stopgap_outages{network="a", status="active", extent="unknown"}', values: 1x8 }
      - { series: 'stopgap_outages{network="b", status="planned", extent="unknown"}', values: 1x8 }
      - { series: 'stopgap_outages{network="b", status="active", extent="line"}', values: 1x8 }
    promql_expr_test:
      - expr: count by (network) (ALERTS{alertname="StopgapOutageUnclear", alertstate="firing"})
        eval_time: 6m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]

  - name: A timetable with under a week left fires, and a longer one does not
    interval: 1m
    input_series:
      - { series: 'stopgap_timetable_left_seconds{network="a", feed="f"}', values: 86400x3 }
      - { series: 'stopgap_timetable_left_seconds{network="b", feed="f"}', values: 864000x3 }
    promql_expr_test:
      - expr: count by (network) (ALERTS{alertname="StopgapTimetableEnding", alertstate="firing"})
        eval_time: 2m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]

  - name: A planning failure fires at once, and clears after ten quiet minutes
    interval: 1m
    input_series:
      - { series: 'stopgap_planning_failures_total{network="a"}', values: 0 0 1x20 }
    promql_expr_test:
      - expr: count by (network) (ALERTS{alertname="StopgapPlanningFailing", alertstate="firing"})
        eval_time: 2m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]
      - expr: count by (network) (ALERTS{alertname="StopgapPlanningFailing", alertstate="firing"})
        eval_time: 15m
        exp_samples: []

  - name: One bad replica is enough
    interval: 1m
    input_series:
      - { series: 'stopgap_feed_age_seconds{network="a", instance="1"}', values: 10+60x9 }
      - { series: 'stopgap_feed_age_seconds{network="a", instance="2"}', values: 10x9 }
      - { series: 'stopgap_feed_age_seconds{network="b"}', values: 14x9 }
      - { series: 'stopgap_feed_rejected{network="a"}', values: 0x9 }
      - { series: 'stopgap_feed_rejected{network="b"}', values: 1x9 }
      - { series: 'stopgap_agency_feed_age_seconds{network="a", feed="bus"}', values: 0+60x9 }
      - { series: 'stopgap_agency_feed_age_seconds{network="a", feed="rail"}', values: 30x9 }
    promql_expr_test:
      - expr: count by (network) (ALERTS{alertname="StopgapFeedStale", alertstate="firing"})
        eval_time: 4m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]
      - expr: count by (network) (ALERTS{alertname="StopgapFeedRejected", alertstate="firing"})
        eval_time: 4m
        exp_samples: [{ labels: '{network="b"}', value: 1 }]
      - expr: count by (feed) (ALERTS{alertname="StopgapAgencyFeedStale", alertstate="firing"})
        eval_time: 9m
        exp_samples: [{ labels: '{feed="bus"}', value: 1 }]

  - name: The very first slow alert counts, and a quick one does not
    interval: 1m
    input_series:
      - { series: 'stopgap_alert_to_feed_seconds_count{network="a", stage="trains"}', values: _ 1x25 2x5 }
      - { series: 'stopgap_alert_to_feed_seconds_bucket{network="a", stage="trains", le="10"}', values: _ 0x31 }
      - { series: 'stopgap_alert_to_feed_seconds_count{network="b", stage="trains"}', values: 1+1x31 }
      - { series: 'stopgap_alert_to_feed_seconds_bucket{network="b", stage="trains", le="10.0"}', values: 1+1x31 }
    promql_expr_test:
      - expr: count by (network) (ALERTS{alertname="StopgapCancellationsSlow", alertstate="firing"})
        eval_time: 2m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]
      - expr: count by (network) (ALERTS{alertname="StopgapCancellationsSlow", alertstate="firing"})
        eval_time: 20m
        exp_samples: []
      - expr: count by (network) (ALERTS{alertname="StopgapCancellationsSlow", alertstate="firing"})
        eval_time: 29m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]

  - name: The very first rejected message counts
    interval: 1m
    input_series:
      - { series: 'stopgap_messages_total{service="detector", topic="alerts", result="rejected"}', values: _ 1x25 }
      - { series: 'stopgap_messages_total{service="detector", topic="commands", result="handled"}', values: 1+1x25 }
    promql_expr_test:
      - expr: count by (topic) (ALERTS{alertname="StopgapMessagesRejected", alertstate="firing"})
        eval_time: 2m
        exp_samples: [{ labels: '{topic="alerts"}', value: 1 }]
      - expr: count by (topic) (ALERTS{alertname="StopgapMessagesRejected", alertstate="firing"})
        eval_time: 20m
        exp_samples: []

  - name: One refused write counts
    interval: 1m
    input_series:
      - { series: 'stopgap_write_failures_total{topic="trip-updates"}', values: 0 1x25 }
    promql_expr_test:
      - expr: count by (topic) (ALERTS{alertname="StopgapWritesRefused", alertstate="firing"})
        eval_time: 2m
        exp_samples: [{ labels: '{topic="trip-updates"}', value: 1 }]
      - expr: count by (topic) (ALERTS{alertname="StopgapWritesRefused", alertstate="firing"})
        eval_time: 20m
        exp_samples: []

  - name: What waits for a person counts once it has lasted, also while a held plan is made afresh
    interval: 30s
    input_series:
      - { series: 'stopgap_webhook_failing{instance="1"}', values: 0x20 }
      - { series: 'stopgap_webhook_failing{instance="2"}', values: 1x20 }
      - { series: 'stopgap_inputs_rejected{network="a", service="planner"}', values: 1x20 }
      - { series: 'stopgap_inputs_rejected{network="b", service="planner"}', values: 1 1 0x18 }
      - { series: 'stopgap_plan_held{network="a"}', values: 1x7 0 1x12 }
      - { series: 'stopgap_plan_held{network="b"}', values: 1 1 0x18 }
    promql_expr_test:
      - expr: count(ALERTS{alertname="StopgapWebhookFailing", alertstate="firing"})
        eval_time: 6m
        exp_samples: [{ labels: '{}', value: 1 }]
      - expr: count by (network) (ALERTS{alertname="StopgapInputsRejected", alertstate="firing"})
        eval_time: 6m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]
      - expr: count by (network) (ALERTS{alertname="StopgapApprovalWaiting", alertstate="firing"})
        eval_time: 6m
        exp_samples: [{ labels: '{network="a"}', value: 1 }]
