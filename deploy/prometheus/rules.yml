# docs/runbook.md says what to do about each alert.
groups:
  - name: stopgap-services
    rules:
      - alert: StopgapServiceDown
        expr: absent(stopgap_ready{service="publisher"} == 1)
        for: 1m
        labels: { service: publisher, severity: critical }
        annotations:
          summary: No publisher is ready, so journey planners get no feed.
      - alert: StopgapServiceDown
        expr: absent(stopgap_ready{service="detector"} == 1)
        for: 2m
        labels: { service: detector, severity: critical }
        annotations:
          summary: No detector is ready, so outages neither open nor end.
      # Remove this rule if you write to the alerts topic yourself and run no ingest.
      - alert: StopgapServiceDown
        expr: absent(stopgap_ready{service="ingest"} == 1)
        for: 2m
        labels: { service: ingest, severity: critical }
        annotations:
          summary: No ingest is ready, so no alert source is polled.
      - alert: StopgapServiceDown
        expr: absent(stopgap_ready{service="planner"} == 1)
        for: 2m
        labels: { service: planner, severity: critical }
        annotations:
          summary: No planner is ready, so no bus is planned.
      - alert: StopgapServiceDown
        expr: absent(stopgap_ready{service="console"} == 1)
        for: 5m
        labels: { service: console, severity: warning }
        annotations:
          summary: No console is ready, so operators cannot step in and no webhook is sent.
      - alert: StopgapBrokerUnreachable
        expr: min by (service) (stopgap_log_connected) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: The {{ $labels.service }} cannot read its topics.
      - alert: StopgapNetworkUnowned
        expr: max by (service, network) (stopgap_network_held) == 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: No {{ $labels.service }} answers for {{ $labels.network }}.
      - alert: StopgapFallingBehind
        expr: max by (service) (stopgap_consumer_lag) > 10
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.service }} is behind its topics.
      - alert: StopgapRestarting
        expr: count by (service) (stopgap_ready and on (job, instance) changes(process_start_time_seconds[30m]) >= 3)
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.service }} keeps restarting.
      - alert: StopgapWritesRefused
        expr: sum by (topic) (increase(stopgap_write_failures_total[15m])) > 0
        labels: { severity: critical }
        annotations:
          summary: The log refuses events for the {{ $labels.topic }} topic.
      - alert: StopgapWebhookFailing
        expr: max(stopgap_webhook_failing) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The webhook takes no notifications.

  - name: stopgap-networks
    rules:
      - alert: StopgapAlertSourceSilent
        expr: max by (network, source) (stopgap_alert_source_silent) == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The alert source {{ $labels.source }} of {{ $labels.network }} is silent.
      - alert: StopgapVehicleSourceSilent
        expr: max by (network, source) (stopgap_vehicle_source_silent) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The vehicle source {{ $labels.source }} of {{ $labels.network }} is silent or frozen.
      - alert: StopgapOutageUnclear
        expr: sum by (network) (stopgap_outages{status="active", extent="unknown"}) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: An outage in {{ $labels.network }} waits for an operator to say what is closed.
      - alert: StopgapTimetableEnding
        expr: min by (network, feed) (stopgap_timetable_left_seconds) < 7 * 86400
        labels: { severity: warning }
        annotations:
          summary: The timetable {{ $labels.feed }} of {{ $labels.network }} has under a week left.
      - alert: StopgapInputsRejected
        expr: max by (network) (stopgap_inputs_rejected) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The new input files of {{ $labels.network }} are broken, and a restart would read them.
      - alert: StopgapApprovalWaiting
        expr: max by (network) (max_over_time(stopgap_plan_held[1m])) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A plan for {{ $labels.network }} waits for approval.
      # Retries come at most five minutes apart, so this holds for as long as they fail.
      - alert: StopgapPlanningFailing
        expr: sum by (network) (increase(stopgap_planning_failures_total[10m])) > 0
        labels: { severity: critical }
        annotations:
          summary: Planning for {{ $labels.network }} has failed in the last ten minutes.
      - alert: StopgapFeedStale
        expr: max by (network) (stopgap_feed_age_seconds) > 90
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: A publisher has stopped making the feeds of {{ $labels.network }}.
      - alert: StopgapFeedRejected
        expr: max by (network) (stopgap_feed_rejected) == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: Something is held back from the feeds of {{ $labels.network }}.
      - alert: StopgapAgencyFeedStale
        expr: max by (network, feed) (stopgap_agency_feed_age_seconds) > 300
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: The merged feed {{ $labels.feed }} of {{ $labels.network }} lacks the agency's predictions.

      # The next two counters first appear at 1, which increase() does not see: hence `unless ... offset`.
      - record: stopgap:slow_cancellations:total
        expr: >
          stopgap_alert_to_feed_seconds_count{stage="trains"}
          - ignoring (le) stopgap_alert_to_feed_seconds_bucket{stage="trains", le=~"10|10.0"}
      - alert: StopgapCancellationsSlow
        expr: >
          sum by (network) (
            (stopgap:slow_cancellations:total unless stopgap:slow_cancellations:total offset 15m)
            or increase(stopgap:slow_cancellations:total[15m])
          ) > 0
        labels: { severity: warning }
        annotations:
          summary: An alert took over ten seconds to reach the feeds of {{ $labels.network }}.
      - alert: StopgapMessagesRejected
        expr: >
          sum by (service, topic) (
            (stopgap_messages_total{result="rejected"} unless stopgap_messages_total{result="rejected"} offset 15m)
            or increase(stopgap_messages_total{result="rejected"}[15m])
          ) > 0
        labels: { severity: warning }
        annotations:
          summary: The {{ $labels.service }} has set aside messages of the {{ $labels.topic }} topic.
