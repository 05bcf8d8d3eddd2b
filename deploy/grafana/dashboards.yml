apiVersion: 1
providers:
  - name: asrfuse
    type: file
    options:
      path: /etc/grafana/dashboards
