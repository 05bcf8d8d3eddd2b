# Helm values for prometheus-adapter, which gives the autoscaler each worker's lag.
rules:
  custom:
    - seriesQuery: asrfuse_consumer_lag_records{namespace!="",pod!=""}
      resources:
        overrides:
          namespace: {resource: namespace}
          pod: {resource: pod}
      metricsQuery: sum by (<<.GroupBy>>) (avg_over_time(<<.Series>>{<<.LabelMatchers>>}[1m]))
