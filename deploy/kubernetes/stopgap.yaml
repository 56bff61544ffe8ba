# Example settings for a cluster. The image sets the ports and dataDir.
networks:
  - id: city
    name: Example City
    # Pods download these when they start, so keep them on a server of your own.
    inputs:
      gtfs: [https://files.example.org/stopgap/gtfs.zip]
      osm: https://files.example.org/stopgap/city.osm.pbf
      opportunities: https://files.example.org/stopgap/jobs.csv
    alerts:
      sources:
        - name: agency
          url: https://realtime.example.org/alerts.pb
          headersFromEnv: { x-api-key: AGENCY_API_KEY }
          pollSeconds: 15
    vehicles:
      sources:
        - name: positions
          url: https://realtime.example.org/vehicle-positions.pb
          headersFromEnv: { x-api-key: AGENCY_API_KEY }
          pollSeconds: 10
    planning:
      approval: manual
      # The planner's CPU request.
      threads: 2
      limits: { extraBuses: 5 }

kafka:
  brokers: ['kafka-1.example.org:9093', 'kafka-2.example.org:9093', 'kafka-3.example.org:9093']
  tls: true
  sasl:
    mechanism: scram-sha-512
    username: ${KAFKA_USERNAME}
    password: ${KAFKA_PASSWORD}

console:
  publisherUrl: https://feeds.example.org
  allowedHosts: [stopgap.example.org]
