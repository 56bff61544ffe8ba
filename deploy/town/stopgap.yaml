# What docker-compose.yml serves until STOPGAP_CITY names another folder. Its `town` service writes these inputs.
networks:
  - id: town
    name: Generated town
    inputs:
      gtfs: [/var/lib/stopgap/town/gtfs.zip]
      osm: /var/lib/stopgap/town/roads.osm.pbf
      opportunities: /var/lib/stopgap/town/opportunities.csv
      opportunitiesColumns: [jobs]
      residentsColumn: residents
      riders: /var/lib/stopgap/town/made-up-riders.csv
    alerts:
      sources:
        # It closes the rail line. Empty its `entity` list to bring the trains back.
        - { name: file, file: alerts.json, pollSeconds: 5 }
