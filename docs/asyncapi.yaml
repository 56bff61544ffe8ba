asyncapi: 3.0.0
info:
  title: Stopgap
  version: '1'
  description: The topics through which Stopgap's services talk. A key is a network's id unless the channel says otherwise. See docs/reference/events.md.
  license:
    name: GPL-3.0-or-later
defaultContentType: application/json
servers:
  kafka:
    host: localhost:9092
    protocol: kafka
channels:
  alerts:
    address: stopgap.alerts
    description: GTFS-Realtime alerts as the agency sends them. Kept for a day.
    messages:
      alerts:
        contentType: application/octet-stream
        payload:
          type: string
          format: binary
        headers:
          type: object
          properties:
            source:
              type: string
              description: The name of one of the network's alerts.sources.
            unchanged:
              type: string
              description: On an empty message, says that the source answered with nothing new.
            stopgap-encoding:
              type: string
              description: gzip or chunk, on a message that passed the size limit.
            stopgap-chunks:
              type: string
              description: ID:COUNT, on the record that lists the chunks of a message.
  agency-updates:
    address: stopgap.agency-updates
    description: GTFS-Realtime trip updates as the agency sends them, with the headers of alerts. Kept for an hour.
    messages:
      agency-updates:
        contentType: application/octet-stream
        payload:
          type: string
          format: binary
  vehicles:
    address: stopgap.vehicles
    description: GTFS-Realtime vehicle positions as the agency sends them, with the headers of alerts. Kept for an hour.
    messages:
      vehicles:
        contentType: application/octet-stream
        payload:
          type: string
          format: binary
  outages:
    address: stopgap.outages
    description: Every outage of a network that has not ended. Compacted.
    messages:
      outages:
        payload:
          $ref: '#/components/schemas/OutagesEvent'
  plans:
    address: stopgap.plans
    description: The plan in force for a network, or none. Compacted.
    messages:
      plans:
        payload:
          $ref: '#/components/schemas/PlanEvent'
  proposals:
    address: stopgap.proposals
    description: What the planner is doing, and the plans that it has not published. Compacted.
    messages:
      proposals:
        payload:
          $ref: '#/components/schemas/ProposalsEvent'
  orders:
    address: stopgap.orders
    description: The dispatch board, with what to say to each driver and what each has answered. Compacted.
    messages:
      orders:
        payload:
          $ref: '#/components/schemas/OrdersEvent'
  live-buses:
    address: stopgap.live-buses
    description: The buses as the agency's own feeds report them. Compacted.
    messages:
      live-buses:
        payload:
          $ref: '#/components/schemas/LiveBusesEvent'
  checkpoints:
    address: stopgap.checkpoints
    description: What a service hands to its successor. Compacted; keyed network/service.
    messages:
      checkpoints:
        payload:
          $ref: '#/components/schemas/Checkpoint'
  commands:
    address: stopgap.commands
    description: What operators ask for. Kept for 30 days.
    messages:
      commands:
        payload:
          $ref: '#/components/schemas/Command'
  notifications:
    address: stopgap.notifications
    description: What an operator may want to know. Kept for 30 days.
    messages:
      notifications:
        payload:
          $ref: '#/components/schemas/Notification'
  health:
    address: stopgap.health
    description: Heartbeats, every 10 seconds. Kept for an hour; keyed service/instance.
    messages:
      health:
        payload:
          $ref: '#/components/schemas/HealthEvent'
  trip-updates:
    address: stopgap.trip-updates
    description: The whole GTFS-Realtime trip updates feed. Compacted; keyed network/feed.
    messages:
      trip-updates:
        contentType: application/x-protobuf
        payload:
          type: string
          format: binary
        headers:
          type: object
          properties:
            feed:
              type: string
              description: The name of the GTFS feed.
            profile:
              type: string
              description: The profile, which is publishing.topicProfile.
            stopgap-encoding:
              type: string
              description: gzip or chunk, on a message that passed the size limit.
            stopgap-chunks:
              type: string
              description: ID:COUNT, on the record that lists the chunks of a message.
  service-alerts:
    address: stopgap.service-alerts
    description: The whole GTFS-Realtime feed of rider alerts. Compacted; keyed network/feed.
    messages:
      service-alerts:
        contentType: application/x-protobuf
        payload:
          type: string
          format: binary
        headers:
          type: object
          properties:
            feed:
              type: string
              description: The name of the GTFS feed.
            stopgap-encoding:
              type: string
              description: gzip or chunk, on a message that passed the size limit.
            stopgap-chunks:
              type: string
              description: ID:COUNT, on the record that lists the chunks of a message.
  dead-letters:
    address: stopgap.dead-letters
    description: Messages that could not be handled, with the reason. Kept for 7 days.
    messages:
      dead-letters:
        payload:
          $ref: '#/components/schemas/DeadLetter'
operations:
  write-agency-updates:
    action: send
    summary: Written by ingest.
    channel:
      $ref: '#/channels/agency-updates'
  read-agency-updates:
    action: receive
    summary: Read by the detector.
    channel:
      $ref: '#/channels/agency-updates'
  write-alerts:
    action: send
    summary: Written by ingest.
    channel:
      $ref: '#/channels/alerts'
  read-alerts:
    action: receive
    summary: Read by the detector.
    channel:
      $ref: '#/channels/alerts'
  write-vehicles:
    action: send
    summary: Written by ingest.
    channel:
      $ref: '#/channels/vehicles'
  read-vehicles:
    action: receive
    summary: Read by the detector.
    channel:
      $ref: '#/channels/vehicles'
  write-outages:
    action: send
    summary: Written by the detector.
    channel:
      $ref: '#/channels/outages'
  read-outages:
    action: receive
    summary: Read by the planner, the publisher and the console.
    channel:
      $ref: '#/channels/outages'
  write-plans:
    action: send
    summary: Written by the planner.
    channel:
      $ref: '#/channels/plans'
  read-plans:
    action: receive
    summary: Read by the publisher and the console.
    channel:
      $ref: '#/channels/plans'
  write-proposals:
    action: send
    summary: Written by the planner.
    channel:
      $ref: '#/channels/proposals'
  read-proposals:
    action: receive
    summary: Read by the console.
    channel:
      $ref: '#/channels/proposals'
  write-orders:
    action: send
    summary: Written by the planner.
    channel:
      $ref: '#/channels/orders'
  read-orders:
    action: receive
    summary: Read by the publisher and the console.
    channel:
      $ref: '#/channels/orders'
  write-live-buses:
    action: send
    summary: Written by the detector.
    channel:
      $ref: '#/channels/live-buses'
  read-live-buses:
    action: receive
    summary: Read by the planner, the publisher and the console.
    channel:
      $ref: '#/channels/live-buses'
  write-checkpoints:
    action: send
    summary: Written by the detector, the publisher and the console.
    channel:
      $ref: '#/channels/checkpoints'
  read-checkpoints:
    action: receive
    summary: Read by the detector, the publisher and the console.
    channel:
      $ref: '#/channels/checkpoints'
  write-commands:
    action: send
    summary: Written by the console.
    channel:
      $ref: '#/channels/commands'
  read-commands:
    action: receive
    summary: Read by the detector, the planner and the console.
    channel:
      $ref: '#/channels/commands'
  write-notifications:
    action: send
    summary: Written by every service.
    channel:
      $ref: '#/channels/notifications'
  read-notifications:
    action: receive
    summary: Read by the console.
    channel:
      $ref: '#/channels/notifications'
  write-health:
    action: send
    summary: Written by every service.
    channel:
      $ref: '#/channels/health'
  read-health:
    action: receive
    summary: Read by the console.
    channel:
      $ref: '#/channels/health'
  write-trip-updates:
    action: send
    summary: Written by the publisher.
    channel:
      $ref: '#/channels/trip-updates'
  write-service-alerts:
    action: send
    summary: Written by the publisher.
    channel:
      $ref: '#/channels/service-alerts'
  write-dead-letters:
    action: send
    summary: Written by every service.
    channel:
      $ref: '#/channels/dead-letters'
components:
  # Made from libs/events by `npx vitest run libs/events --update`.
  schemas:
    Action:
      oneOf:
        - type: object
          properties:
            type:
              type: string
              const: declare-outage
            closure:
              $ref: '#/components/schemas/Closure'
            period:
              $ref: '#/components/schemas/Period'
          required:
            - type
            - closure
            - period
        - type: object
          properties:
            type:
              type: string
              const: correct-outage
            outageId:
              type: string
            closure:
              $ref: '#/components/schemas/Closure'
          required:
            - type
            - outageId
            - closure
        - type: object
          properties:
            type:
              type: string
              const: confirm-outage
            outageId:
              type: string
            proposalId:
              type: string
            planId:
              type: string
          required:
            - type
            - outageId
        - type: object
          properties:
            type:
              type: string
              const: end-outage
            outageId:
              type: string
          required:
            - type
            - outageId
        - type: object
          properties:
            type:
              type: string
              const: preview-plan
            overrides:
              $ref: '#/components/schemas/Overrides'
          required:
            - type
            - overrides
        - type: object
          properties:
            type:
              type: string
              const: approve-plan
            planId:
              type: string
          required:
            - type
            - planId
        - type: object
          properties:
            type:
              type: string
              const: edit-plan
            overrides:
              $ref: '#/components/schemas/Overrides'
          required:
            - type
            - overrides
        - type: object
          properties:
            type:
              type: string
              const: answer-order
            orderId:
              type: string
            answer:
              type: string
              enum:
                - accepted
                - refused
          required:
            - type
            - orderId
            - answer
        - type: object
          properties:
            type:
              type: string
              const: withdraw-plan
          required:
            - type
    Block:
      type: object
      properties:
        id:
          type: string
        operator:
          type: string
        duties:
          type: array
          items:
            $ref: '#/components/schemas/BlockTrip'
        usual:
          type: object
          properties:
            feed:
              type: string
            serviceDate:
              type: string
            trips:
              type: array
              items:
                type: object
                properties:
                  tripId:
                    type: string
                  startTime:
                    type: number
                required:
                  - tripId
                  - startTime
          required:
            - feed
            - serviceDate
            - trips
      required:
        - id
        - operator
        - duties
    BlockTrip:
      type: object
      properties:
        kind:
          type: string
          enum:
            - scheduled
            - retimed
            - new
        feed:
          type: string
        routeId:
          type: string
        tripId:
          type: string
        fromStopId:
          type: string
        toStopId:
          type: string
        start:
          type: number
        end:
          type: number
        deadhead:
          type: number
      required:
        - kind
        - feed
        - routeId
        - tripId
        - fromStopId
        - toStopId
        - start
        - end
        - deadhead
    BusChanges:
      type: object
      properties:
        cancelled:
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              routeId:
                type: string
              tripId:
                type: string
              serviceDate:
                type: string
              startTime:
                type: number
              start:
                type: number
              end:
                type: number
              replacedBy:
                type: string
            required:
              - feed
              - routeId
              - tripId
              - serviceDate
              - startTime
              - start
              - end
        retimed:
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              routeId:
                type: string
              tripId:
                type: string
              serviceDate:
                type: string
              startTime:
                type: number
              start:
                type: number
              end:
                type: number
              delay:
                type: number
            required:
              - feed
              - routeId
              - tripId
              - serviceDate
              - startTime
              - start
              - end
              - delay
        added:
          type: array
          items:
            $ref: '#/components/schemas/NewTrip'
        shapes:
          type: array
          items:
            type: object
            properties:
              id:
                type: string
              polyline:
                type: string
              streets:
                type: array
                items:
                  type: string
            required:
              - id
              - polyline
              - streets
        blocks:
          type: array
          items:
            $ref: '#/components/schemas/Block'
        scheduledBuses:
          type: number
      required:
        - cancelled
        - retimed
        - added
        - shapes
        - blocks
        - scheduledBuses
    BusPosition:
      type: object
      properties:
        bus:
          type: string
        vehicle:
          type: string
        lat:
          type: number
        lon:
          type: number
        at:
          type: number
      required:
        - bus
        - vehicle
        - lat
        - lon
        - at
    Call:
      type: object
      properties:
        stopId:
          type: string
        arrival:
          type: number
        departure:
          type: number
        noPickup:
          type: boolean
          const: true
        noDropOff:
          type: boolean
          const: true
      required:
        - stopId
        - arrival
        - departure
    Checkpoint:
      type: object
      properties:
        version:
          type: number
          const: 1
        network:
          type: string
        service:
          $ref: '#/components/schemas/ServiceName'
        state: {}
      required:
        - version
        - network
        - service
        - state
    Closure:
      type: object
      properties:
        feed:
          type: string
        routeId:
          type: string
        fromStationId:
          type: string
        toStationId:
          type: string
        passThrough:
          type: boolean
      required:
        - routeId
    Command:
      type: object
      properties:
        version:
          type: number
          const: 1
        id:
          type: string
        network:
          type: string
        at:
          type: number
        by:
          type: string
        action:
          $ref: '#/components/schemas/Action'
        names:
          type: object
          propertyNames:
            type: string
          additionalProperties:
            type: string
        previous:
          allOf:
            - $ref: '#/components/schemas/Overrides'
      required:
        - version
        - id
        - network
        - at
        - by
        - action
    DeadLetter:
      type: object
      properties:
        version:
          type: number
          const: 1
        at:
          type: number
        service:
          $ref: '#/components/schemas/ServiceName'
        reason:
          type: string
        topic:
          type: string
        key:
          type: string
        partition:
          type: number
        offset:
          type: number
        bytes:
          type: number
        sample:
          type: string
      required:
        - version
        - at
        - service
        - reason
        - topic
        - key
        - partition
        - offset
        - bytes
        - sample
    Design:
      type: object
      properties:
        extensions:
          default: []
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              routeId:
                type: string
              out:
                type: array
                items:
                  type: string
              back:
                type: array
                items:
                  type: string
              terminal:
                type: string
              share:
                type: number
              start:
                type: string
            required:
              - feed
              - routeId
              - out
              - back
              - terminal
              - share
        shuttles:
          default: []
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              routeId:
                type: string
              out:
                type: array
                items:
                  type: string
              back:
                type: array
                items:
                  type: string
              perHour:
                type: number
            required:
              - feed
              - routeId
              - out
              - back
              - perHour
        basis:
          default: ''
          type: string
        spans:
          default: []
          type: array
          items:
            type: object
            properties:
              from:
                type: number
              until:
                type: number
            required:
              - from
              - until
        frequencies:
          default: []
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              routeId:
                type: string
              frequency:
                type: number
            required:
              - feed
              - routeId
              - frequency
        dropped:
          type: object
          properties:
            extensions:
              default: []
              type: array
              items:
                type: object
                properties:
                  feed:
                    type: string
                  routeId:
                    type: string
                  out:
                    type: array
                    items:
                      type: string
                  back:
                    type: array
                    items:
                      type: string
                  terminal:
                    type: string
                  share:
                    type: number
                  start:
                    type: string
                required:
                  - feed
                  - routeId
                  - out
                  - back
                  - terminal
                  - share
            shuttles:
              default: []
              type: array
              items:
                type: object
                properties:
                  feed:
                    type: string
                  routeId:
                    type: string
                  out:
                    type: array
                    items:
                      type: string
                  back:
                    type: array
                    items:
                      type: string
                  perHour:
                    type: number
                required:
                  - feed
                  - routeId
                  - out
                  - back
                  - perHour
        sparesFrom:
          default: 0
          type: number
        edits:
          type: string
        later:
          type: array
          items:
            type: object
            properties:
              extensions:
                default: []
                type: array
                items:
                  type: object
                  properties:
                    feed:
                      type: string
                    routeId:
                      type: string
                    out:
                      type: array
                      items:
                        type: string
                    back:
                      type: array
                      items:
                        type: string
                    terminal:
                      type: string
                    share:
                      type: number
                    start:
                      type: string
                  required:
                    - feed
                    - routeId
                    - out
                    - back
                    - terminal
                    - share
              shuttles:
                default: []
                type: array
                items:
                  type: object
                  properties:
                    feed:
                      type: string
                    routeId:
                      type: string
                    out:
                      type: array
                      items:
                        type: string
                    back:
                      type: array
                      items:
                        type: string
                    perHour:
                      type: number
                  required:
                    - feed
                    - routeId
                    - out
                    - back
                    - perHour
              basis:
                default: ''
                type: string
              spans:
                default: []
                type: array
                items:
                  type: object
                  properties:
                    from:
                      type: number
                    until:
                      type: number
                  required:
                    - from
                    - until
              frequencies:
                default: []
                type: array
                items:
                  type: object
                  properties:
                    feed:
                      type: string
                    routeId:
                      type: string
                    frequency:
                      type: number
                  required:
                    - feed
                    - routeId
                    - frequency
              dropped:
                type: object
                properties:
                  extensions:
                    default: []
                    type: array
                    items:
                      type: object
                      properties:
                        feed:
                          type: string
                        routeId:
                          type: string
                        out:
                          type: array
                          items:
                            type: string
                        back:
                          type: array
                          items:
                            type: string
                        terminal:
                          type: string
                        share:
                          type: number
                        start:
                          type: string
                      required:
                        - feed
                        - routeId
                        - out
                        - back
                        - terminal
                        - share
                  shuttles:
                    default: []
                    type: array
                    items:
                      type: object
                      properties:
                        feed:
                          type: string
                        routeId:
                          type: string
                        out:
                          type: array
                          items:
                            type: string
                        back:
                          type: array
                          items:
                            type: string
                        perHour:
                          type: number
                      required:
                        - feed
                        - routeId
                        - out
                        - back
                        - perHour
    EndedOutage:
      type: object
      properties:
        id:
          type: string
        feed:
          type: string
        routeIds:
          type: array
          items:
            type: string
        extent:
          type: string
          enum:
            - line
            - segment
            - stations
            - unknown
        closedStations:
          type: array
          items:
            type: string
        cuts:
          type: array
          items:
            type: array
            items:
              - type: string
              - type: string
            additionalItems: false
            minItems: 2
            maxItems: 2
        namedStations:
          type: array
          items:
            type: string
        proposed:
          allOf:
            - $ref: '#/components/schemas/Proposed'
        directionId:
          type: number
          enum:
            - 0
            - 1
        trips:
          type: array
          items:
            type: object
            properties:
              tripId:
                type: string
              startDate:
                type: string
              startTime:
                type: string
            required:
              - tripId
        periods:
          type: array
          items:
            $ref: '#/components/schemas/Period'
        alertIds:
          type: array
          items:
            type: string
        source:
          type: string
          enum:
            - alert
            - operator
        witnesses:
          type: array
          items:
            type: string
            enum:
              - selectors
              - text
              - trip-updates
        title:
          type: string
        reason:
          type: string
        headline:
          type: string
        status:
          type: string
          enum:
            - planned
            - active
        knownSince:
          type: number
        endedAt:
          type: number
      required:
        - id
        - feed
        - routeIds
        - extent
        - closedStations
        - cuts
        - periods
        - alertIds
        - source
        - title
        - reason
        - status
        - knownSince
        - endedAt
    HealthEvent:
      type: object
      properties:
        version:
          type: number
          const: 1
        service:
          $ref: '#/components/schemas/ServiceName'
        instance:
          type: string
        sentAtMs:
          type: number
        status:
          type: string
          enum:
            - starting
            - ready
            - failing
            - stopped
        detail:
          type: string
        sources:
          type: array
          items:
            type: object
            properties:
              network:
                type: string
              name:
                type: string
              lastHeardAt:
                type: number
              silent:
                type: boolean
            required:
              - network
              - name
              - silent
      required:
        - version
        - service
        - instance
        - sentAtMs
        - status
    LineReport:
      type: object
      properties:
        route:
          type: object
          properties:
            feed:
              type: string
            routeId:
              type: string
            name:
              type: string
          required:
            - feed
            - routeId
            - name
        headwayBeforeMinutes:
          type: number
        headwayAfterMinutes:
          type: number
        busesLent:
          type: number
        loses:
          type: number
        description:
          type: string
      required:
        - route
        - headwayBeforeMinutes
        - headwayAfterMinutes
        - busesLent
        - loses
        - description
    LiveBusesEvent:
      type: object
      properties:
        version:
          type: number
          const: 1
        network:
          type: string
        at:
          type: number
        trips:
          type: array
          items:
            $ref: '#/components/schemas/LiveTrip'
        ordered:
          type: array
          items:
            $ref: '#/components/schemas/OrderedTrip'
        positions:
          type: array
          items:
            $ref: '#/components/schemas/BusPosition'
        memo: {}
      required:
        - version
        - network
        - at
        - trips
        - ordered
    LiveTrip:
      type: object
      properties:
        feed:
          type: string
        tripId:
          type: string
        start:
          type: number
        vehicle:
          type: string
        delay:
          type: number
        status:
          type: string
          enum:
            - cancelled
            - missing
        isFull:
          type: boolean
          const: true
      required:
        - feed
        - tripId
        - start
    Measure:
      type: object
      properties:
        id:
          type: string
        kind:
          type: string
          enum:
            - extension
            - shuttle
        route:
          type: object
          properties:
            feed:
              type: string
            routeId:
              type: string
            name:
              type: string
          required:
            - feed
            - routeId
            - name
        stops:
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              id:
                type: string
              name:
                type: string
              lat:
                type: number
              lon:
                type: number
            required:
              - feed
              - id
              - name
              - lat
              - lon
        paths:
          type: array
          items:
            type: string
        headwayMinutes:
          type: number
        buses:
          type: number
        kmPerHour:
          type: number
        wins:
          type: number
        description:
          type: string
      required:
        - id
        - kind
        - route
        - stops
        - paths
        - headwayMinutes
        - buses
        - kmPerHour
        - wins
        - description
    Method:
      type: string
      enum:
        - search
        - paper
        - replacement
        - pulled
    NewTrip:
      type: object
      properties:
        id:
          type: string
        feed:
          type: string
        routeId:
          type: string
        serviceDate:
          type: string
        directionId:
          type: number
          enum:
            - 0
            - 1
        headsign:
          type: string
        calls:
          type: array
          items:
            $ref: '#/components/schemas/Call'
        measureIds:
          type: array
          items:
            type: string
        shapeId:
          type: string
      required:
        - id
        - feed
        - routeId
        - serviceDate
        - headsign
        - calls
        - measureIds
    Notification:
      type: object
      properties:
        version:
          type: number
          const: 1
        id:
          type: string
        network:
          type: string
        at:
          type: number
        service:
          $ref: '#/components/schemas/ServiceName'
        kind:
          $ref: '#/components/schemas/NotificationKind'
        severity:
          type: string
          enum:
            - info
            - warning
            - error
        message:
          type: string
        outageIds:
          type: array
          items:
            type: string
        planId:
          type: string
        commandId:
          type: string
      required:
        - version
        - id
        - network
        - at
        - service
        - kind
        - severity
        - message
        - outageIds
    NotificationKind:
      type: string
      enum:
        - alert-received
        - outage-planned
        - outage-opened
        - outage-changed
        - outage-unclear
        - outage-ended
        - plan-published
        - plan-withdrawn
        - approval-needed
        - order-refused
        - order-overdue
        - bus-astray
        - planning-failed
        - planning-overran
        - feed-rejected
        - feed-warning
        - source-silent
        - source-recovered
        - message-rejected
        - command-refused
        - network-reloaded
        - network-rejected
    Order:
      type: object
      properties:
        id:
          type: string
        bus:
          type: string
        vehicle:
          type: string
        operator:
          type: string
        line:
          type: string
        kind:
          type: string
          enum:
            - new
            - change
            - stand-down
        sentence:
          type: string
        sayBy:
          type: number
        measureIds:
          type: array
          items:
            type: string
        status:
          type: string
          enum:
            - open
            - accepted
            - refused
        answeredBy:
          type: string
        answeredAt:
          type: number
      required:
        - id
        - bus
        - operator
        - kind
        - sentence
        - sayBy
        - measureIds
        - status
    OrderedTrip:
      type: object
      properties:
        bus:
          type: string
        tripId:
          type: string
        vehicle:
          type: string
        vehicleId:
          type: string
        delay:
          type: number
        isAstray:
          type: boolean
          const: true
      required:
        - bus
        - tripId
    OrdersEvent:
      type: object
      properties:
        version:
          type: number
          const: 1
        network:
          type: string
        at:
          type: number
        planId:
          type:
            - string
            - 'null'
        orders:
          type: array
          items:
            $ref: '#/components/schemas/Order'
        memo: {}
      required:
        - version
        - network
        - at
        - planId
        - orders
    Outage:
      type: object
      properties:
        id:
          type: string
        feed:
          type: string
        routeIds:
          type: array
          items:
            type: string
        extent:
          type: string
          enum:
            - line
            - segment
            - stations
            - unknown
        closedStations:
          type: array
          items:
            type: string
        cuts:
          type: array
          items:
            type: array
            items:
              - type: string
              - type: string
            additionalItems: false
            minItems: 2
            maxItems: 2
        namedStations:
          type: array
          items:
            type: string
        proposed:
          allOf:
            - $ref: '#/components/schemas/Proposed'
        directionId:
          type: number
          enum:
            - 0
            - 1
        trips:
          type: array
          items:
            type: object
            properties:
              tripId:
                type: string
              startDate:
                type: string
              startTime:
                type: string
            required:
              - tripId
        periods:
          type: array
          items:
            $ref: '#/components/schemas/Period'
        alertIds:
          type: array
          items:
            type: string
        source:
          type: string
          enum:
            - alert
            - operator
        witnesses:
          type: array
          items:
            type: string
            enum:
              - selectors
              - text
              - trip-updates
        title:
          type: string
        reason:
          type: string
        headline:
          type: string
      required:
        - id
        - feed
        - routeIds
        - extent
        - closedStations
        - cuts
        - periods
        - alertIds
        - source
        - title
        - reason
    OutagesEvent:
      type: object
      properties:
        version:
          type: number
          const: 1
        network:
          type: string
        at:
          type: number
        heardAtMs:
          type: number
        outages:
          type: array
          items:
            $ref: '#/components/schemas/TrackedOutage'
        ended:
          type: array
          items:
            $ref: '#/components/schemas/EndedOutage'
      required:
        - version
        - network
        - at
        - outages
    Outcome:
      type: object
      properties:
        restored:
          type: number
        restoredHardestHit:
          type: number
        shareOfNormal:
          type: number
        worstTileChange:
          type: number
        hours:
          type: array
          items:
            type: object
            properties:
              from:
                type: number
              until:
                type: number
              restored:
                type: number
              worstTileChange:
                type: number
            required:
              - from
              - until
              - restored
              - worstTileChange
        delayAvoided:
          type: number
        riders:
          type: object
          properties:
            affected:
              type: number
            delayHoursWithNoPlan:
              type: number
            delayHours:
              type: number
            helped:
              type: number
            harmed:
              type: number
            leftBehind:
              type: number
          required:
            - affected
            - delayHoursWithNoPlan
            - delayHours
            - helped
            - harmed
            - leftBehind
        busesTold:
          type: number
        extraBuses:
          type: number
        extraBusesInService:
          type: number
        extraKmPerHour:
          type: number
        linesTouched:
          type: number
        unmetLimits:
          type: array
          items:
            $ref: '#/components/schemas/UnmetLimit'
      required:
        - restored
        - restoredHardestHit
        - shareOfNormal
        - worstTileChange
        - extraBuses
        - extraBusesInService
        - extraKmPerHour
        - linesTouched
        - unmetLimits
    Overrides:
      type: object
      properties:
        extraBuses:
          type: integer
          minimum: 0
          maximum: 1000
        protectedRoutes:
          maxItems: 1000
          type: array
          items:
            type: string
        droppedMeasures:
          maxItems: 1000
          type: array
          items:
            type: string
        keptMeasures:
          maxItems: 1000
          type: array
          items:
            type: string
        busesOut:
          maxItems: 1000
          type: array
          items:
            type: string
        method:
          allOf:
            - $ref: '#/components/schemas/Method'
    Period:
      type: object
      properties:
        start:
          type: number
        end:
          type: number
    Plan:
      type: object
      properties:
        version:
          type: number
          const: 1
        id:
          type: string
        network:
          type: string
        timeZone:
          type: string
        method:
          $ref: '#/components/schemas/Method'
        stage:
          type: string
          enum:
            - first
            - final
            - withdrawn
        madeAt:
          type: number
        outageIds:
          type: array
          items:
            type: string
        window:
          type: object
          properties:
            from:
              type: number
            until:
              type: number
          required:
            - from
            - until
        measured:
          type: object
          properties:
            from:
              type: number
            until:
              type: number
          required:
            - from
            - until
        extraBusesAllowed:
          type: number
        summary:
          type: array
          items:
            type: string
        outcome:
          $ref: '#/components/schemas/Outcome'
        baselines:
          type: object
          properties:
            nothing:
              $ref: '#/components/schemas/Outcome'
            replacement:
              allOf:
                - $ref: '#/components/schemas/Outcome'
            pulled:
              allOf:
                - $ref: '#/components/schemas/Outcome'
            paper:
              allOf:
                - $ref: '#/components/schemas/Outcome'
            inForce:
              allOf:
                - $ref: '#/components/schemas/Outcome'
          required:
            - nothing
        crowding:
          type: object
          properties:
            source:
              type: string
              enum:
                - journeys
                - counts
                - estimate
            description:
              type: string
            fullestTrips:
              type: array
              items:
                type: object
                properties:
                  route:
                    type: object
                    properties:
                      feed:
                        type: string
                      routeId:
                        type: string
                      name:
                        type: string
                    required:
                      - feed
                      - routeId
                      - name
                  start:
                    type: number
                  from:
                    type: object
                    properties:
                      feed:
                        type: string
                      id:
                        type: string
                      name:
                        type: string
                      lat:
                        type: number
                      lon:
                        type: number
                    required:
                      - feed
                      - id
                      - name
                      - lat
                      - lon
                  riders:
                    type: number
                  capacity:
                    type: number
                required:
                  - route
                  - start
                  - from
                  - riders
                  - capacity
            fullestStops:
              type: array
              items:
                type: object
                properties:
                  stop:
                    type: object
                    properties:
                      feed:
                        type: string
                      id:
                        type: string
                      name:
                        type: string
                      lat:
                        type: number
                      lon:
                        type: number
                    required:
                      - feed
                      - id
                      - name
                      - lat
                      - lon
                  leftBehind:
                    type: number
                required:
                  - stop
                  - leftBehind
          required:
            - source
            - description
            - fullestTrips
            - fullestStops
        whatIfs:
          type: array
          items:
            type: object
            properties:
              setting:
                type: string
              value:
                type:
                  - number
                  - boolean
                  - string
              restored:
                type: number
              delayAvoided:
                type: number
              description:
                type: string
            required:
              - setting
              - value
              - restored
              - delayAvoided
              - description
        operators:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              tried:
                type: number
              accepted:
                type: number
              gain:
                type: number
            required:
              - name
              - tried
              - accepted
              - gain
        measures:
          type: array
          items:
            $ref: '#/components/schemas/Measure'
        lines:
          type: array
          items:
            $ref: '#/components/schemas/LineReport'
        stations:
          type: array
          items:
            $ref: '#/components/schemas/StationReport'
        warnings:
          type: array
          items:
            type: string
        opportunityName:
          type: string
        scheduledKmPerHour:
          type: number
        tileMetres:
          type: number
        tiles:
          type: array
          items:
            $ref: '#/components/schemas/TileReport'
        design:
          $ref: '#/components/schemas/Design'
        buses:
          $ref: '#/components/schemas/BusChanges'
      required:
        - version
        - id
        - network
        - timeZone
        - method
        - stage
        - madeAt
        - outageIds
        - window
        - measured
        - extraBusesAllowed
        - summary
        - outcome
        - baselines
        - measures
        - lines
        - stations
        - warnings
        - opportunityName
        - scheduledKmPerHour
        - tileMetres
        - tiles
        - design
        - buses
    PlanEvent:
      type: object
      properties:
        version:
          type: number
          const: 1
        network:
          type: string
        at:
          type: number
        heardAtMs:
          type: number
        plan:
          anyOf:
            - $ref: '#/components/schemas/Plan'
            - type: 'null'
        memo: {}
      required:
        - version
        - network
        - at
        - plan
    ProposalsEvent:
      type: object
      properties:
        version:
          type: number
          const: 1
        network:
          type: string
        at:
          type: number
        status:
          type: string
          enum:
            - idle
            - planning
            - failed
            - paused
        detail:
          type: string
        overrides:
          $ref: '#/components/schemas/Overrides'
        isPlanOutdated:
          type: boolean
          const: true
        held:
          anyOf:
            - $ref: '#/components/schemas/Plan'
            - type: 'null'
        heldUntil:
          type: number
        preview:
          anyOf:
            - type: object
              properties:
                commandId:
                  type: string
                overrides:
                  $ref: '#/components/schemas/Overrides'
                plan:
                  anyOf:
                    - $ref: '#/components/schemas/Plan'
                    - type: 'null'
                error:
                  type: string
                validUntil:
                  type: number
              required:
                - commandId
                - overrides
                - plan
            - type: 'null'
        ready:
          type: array
          items:
            type: object
            properties:
              proposalId:
                type: string
              plan:
                anyOf:
                  - $ref: '#/components/schemas/Plan'
                  - type: 'null'
            required:
              - proposalId
              - plan
        memo: {}
      required:
        - version
        - network
        - at
        - status
        - overrides
        - held
        - preview
    Proposed:
      type: object
      properties:
        id:
          type: string
        extent:
          type: string
          enum:
            - line
            - segment
            - stations
        routeIds:
          type: array
          items:
            type: string
        closedStations:
          type: array
          items:
            type: string
        cuts:
          type: array
          items:
            type: array
            items:
              - type: string
              - type: string
            additionalItems: false
            minItems: 2
            maxItems: 2
        title:
          type: string
        words:
          type: string
        contradicted:
          type: boolean
      required:
        - id
        - extent
        - routeIds
        - closedStations
        - cuts
        - title
    RunRef:
      type: object
      properties:
        feed:
          type: string
        routeId:
          type: string
        tripId:
          type: string
        serviceDate:
          type: string
        startTime:
          type: number
        start:
          type: number
        end:
          type: number
      required:
        - feed
        - routeId
        - tripId
        - serviceDate
        - startTime
        - start
        - end
    ServiceName:
      type: string
      enum:
        - ingest
        - detector
        - planner
        - publisher
        - console
    StationReport:
      type: object
      properties:
        station:
          type: object
          properties:
            feed:
              type: string
            id:
              type: string
            name:
              type: string
            lat:
              type: number
            lon:
              type: number
          required:
            - feed
            - id
            - name
            - lat
            - lon
        outageIds:
          type: array
          items:
            type: string
        stop:
          type: object
          properties:
            feed:
              type: string
            id:
              type: string
            name:
              type: string
            lat:
              type: number
            lon:
              type: number
          required:
            - feed
            - id
            - name
            - lat
            - lon
        walkMetres:
          type: number
        lines:
          type: array
          items:
            type: object
            properties:
              feed:
                type: string
              routeId:
                type: string
              name:
                type: string
              measureId:
                type: string
            required:
              - feed
              - routeId
              - name
        ridersPerHour:
          type: number
      required:
        - station
        - outageIds
        - lines
        - ridersPerHour
    TileReport:
      type: object
      properties:
        lat:
          type: number
        lon:
          type: number
        opportunities:
          type: number
        residents:
          type: number
        normal:
          type: number
        disrupted:
          type: number
        planned:
          type: number
      required:
        - lat
        - lon
        - opportunities
        - residents
        - normal
        - disrupted
        - planned
    TrackedOutage:
      type: object
      properties:
        id:
          type: string
        feed:
          type: string
        routeIds:
          type: array
          items:
            type: string
        extent:
          type: string
          enum:
            - line
            - segment
            - stations
            - unknown
        closedStations:
          type: array
          items:
            type: string
        cuts:
          type: array
          items:
            type: array
            items:
              - type: string
              - type: string
            additionalItems: false
            minItems: 2
            maxItems: 2
        namedStations:
          type: array
          items:
            type: string
        proposed:
          allOf:
            - $ref: '#/components/schemas/Proposed'
        directionId:
          type: number
          enum:
            - 0
            - 1
        trips:
          type: array
          items:
            type: object
            properties:
              tripId:
                type: string
              startDate:
                type: string
              startTime:
                type: string
            required:
              - tripId
        periods:
          type: array
          items:
            $ref: '#/components/schemas/Period'
        alertIds:
          type: array
          items:
            type: string
        source:
          type: string
          enum:
            - alert
            - operator
        witnesses:
          type: array
          items:
            type: string
            enum:
              - selectors
              - text
              - trip-updates
        title:
          type: string
        reason:
          type: string
        headline:
          type: string
        status:
          type: string
          enum:
            - planned
            - active
        knownSince:
          type: number
      required:
        - id
        - feed
        - routeIds
        - extent
        - closedStations
        - cuts
        - periods
        - alertIds
        - source
        - title
        - reason
        - status
        - knownSince
    UnmetLimit:
      type: object
      properties:
        limit:
          type: string
          enum:
            - fleet
            - capacity
            - coverage
            - departures
            - tile-loss
            - lines-touched
            - kilometres
            - structure
        shortfall:
          type: number
        message:
          type: string
      required:
        - limit
        - shortfall
        - message
