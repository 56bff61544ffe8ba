openapi: 3.1.0
info:
  title: Stopgap console
  version: '1'
  description: Times are in seconds since 1970, and shares run from 0 to 1.
  license:
    name: GPL-3.0-or-later
    identifier: GPL-3.0-or-later
servers:
  - url: /api/v1
security:
  - token: []
  - {}
paths:
  /session:
    get:
      operationId: getSession
      summary: Who the caller is, and what they may do
      responses:
        '200':
          description: Who the caller is, and what they may do
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Session'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /overview:
    get:
      operationId: getOverview
      summary: Every network, and the health of sources and services
      responses:
        '200':
          description: Every network, and the health of sources and services
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Overview'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}:
    get:
      operationId: getNetwork
      summary: The outages, and the plans in force, held and previewed
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      responses:
        '200':
          description: The outages, and the plans in force, held and previewed
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Network'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/map:
    get:
      operationId: getMap
      summary: The lines, and the stations of each rail line
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      responses:
        '200':
          description: The lines, and the stations of each rail line
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NetworkMap'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/plans/{plan}/tiles:
    get:
      operationId: getTiles
      summary: 'The accessibility of each tile: normal, disrupted and with the plan'
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
        - name: plan
          in: path
          required: true
          description: The id of the plan in force, held or previewed.
          schema:
            type: string
      responses:
        '200':
          description: 'The accessibility of each tile: normal, disrupted and with the plan'
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Tile'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/orders:
    get:
      operationId: getOrders
      summary: The dispatch board. The command `answer-order` answers an order
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      responses:
        '200':
          description: The dispatch board. The command `answer-order` answers an order
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Board'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/buses:
    get:
      operationId: getBuses
      summary: Where the buses with orders are
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      responses:
        '200':
          description: Where the buses with orders are
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Bus'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/plans/{plan}/orders:
    get:
      operationId: getPlanOrders
      summary: The dispatch board as it would be if the plan went into force now
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
        - name: plan
          in: path
          required: true
          description: The id of the plan in force, held or previewed.
          schema:
            type: string
      responses:
        '200':
          description: The dispatch board as it would be if the plan went into force now
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Board'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/plans/{plan}/orders.html:
    get:
      operationId: getPrintedOrders
      summary: The drivers’ orders, which print on one page a bus
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
        - name: plan
          in: path
          required: true
          description: The id of the plan in force, held or previewed.
          schema:
            type: string
        - name: bus
          in: query
          required: false
          description: The id of the one block or spare to print.
          schema:
            type: string
      responses:
        '200':
          description: The drivers’ orders, which print on one page a bus
          content:
            text/html:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/timeline:
    get:
      operationId: getTimeline
      summary: Notifications and commands, newest first
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      responses:
        '200':
          description: Notifications and commands, newest first
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/TimelineEntry'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/events:
    get:
      operationId: getEvents
      summary: Live updates
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      responses:
        '200':
          description: Live updates
          content:
            text/event-stream:
              schema:
                type: string
                description: Server-sent events named `overview` (Overview), `network` (Network), `orders` (Board), `buses` (Bus[]) and `timeline` (TimelineEntry[]). All come at once, then each again whenever it changes. Something is written every two seconds.
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
  /networks/{network}/commands:
    post:
      operationId: postCommand
      summary: Give a command, as an operator
      parameters:
        - name: network
          in: path
          required: true
          description: The id of a network in the settings.
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Action'
      responses:
        '202':
          description: The command is stored. If a service refuses it, the timeline gets a `command-refused` entry with its id.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Command'
        '400':
          $ref: '#/components/responses/400'
        '401':
          $ref: '#/components/responses/401'
        '403':
          $ref: '#/components/responses/403'
        '404':
          $ref: '#/components/responses/404'
        '409':
          $ref: '#/components/responses/409'
        '413':
          $ref: '#/components/responses/413'
        '415':
          $ref: '#/components/responses/415'
        '421':
          $ref: '#/components/responses/421'
        '503':
          $ref: '#/components/responses/503'
        '504':
          $ref: '#/components/responses/504'
  /openapi.json:
    get:
      operationId: getOpenApi
      summary: This document
      security: []
      responses:
        '200':
          description: This document
          content:
            application/json:
              schema:
                type: object
webhooks:
  notification:
    post:
      summary: A notification, signed as Standard Webhooks describes
      security: []
      parameters:
        - name: webhook-id
          in: header
          required: true
          description: The id of the notification, the same on every attempt.
          schema:
            type: string
        - name: webhook-timestamp
          in: header
          required: true
          description: When this attempt was made, in seconds since 1970.
          schema:
            type: string
        - name: webhook-signature
          in: header
          required: true
          description: '`v1,` and the base64 HMAC-SHA256 of `ID.TIMESTAMP.BODY`.'
          schema:
            type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Notification'
      responses:
        2XX:
          description: Taken.
        default:
          description: Sent again later, except after 400, 413, 415 or 422.
components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed where the console has tokens.
  responses:
    '400':
      description: The command is malformed, or names a line, station or period that cannot be.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '401':
      description: The console has tokens, and the request has none of them.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '403':
      description: The request comes from another site, or a viewer gave a command.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '404':
      description: There is no such network or plan.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '409':
      description: The outage, the plan or the order has changed since the caller saw it.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '413':
      description: The body is over 100 kB.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '415':
      description: The body is not application/json.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '421':
      description: The console does not answer to that host name.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '503':
      description: The console is starting, or is cut off from the broker. Nothing was done.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
    '504':
      description: The broker did not answer in time. The command is given up; if it was stored all the same, it shows on the timeline.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/Problem'
  schemas:
    Action:
      oneOf:
        - type: object
          properties:
            type:
              type: string
              const: declare-outage
            closure:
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
            period:
              type: object
              properties:
                start:
                  type: number
                end:
                  type: number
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
    Board:
      type: object
      properties:
        planId:
          type:
            - string
            - 'null'
        orders:
          type: array
          items:
            $ref: '#/components/schemas/Order'
          description: The open orders, the most urgent first, and then the answered ones that still hold.
      required:
        - planId
        - orders
    Bus:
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
        delay:
          description: Seconds behind the plan on its next added trip.
          type: number
        isAstray:
          description: It is not on its way to an added trip.
          type: boolean
          const: true
      required:
        - bus
        - vehicle
        - lat
        - lon
        - at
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
          $ref: '#/components/schemas/Overrides'
      required:
        - version
        - id
        - network
        - at
        - by
        - action
    Health:
      type: object
      properties:
        services:
          type: array
          items:
            type: object
            properties:
              service:
                type: string
                enum:
                  - ingest
                  - detector
                  - planner
                  - publisher
                  - console
              instance:
                type: string
              status:
                type: string
                enum:
                  - starting
                  - ready
                  - failing
                  - stopped
                  - lost
                  - missing
                description: '`lost` has stopped sending heartbeats; `missing` has sent none.'
              detail:
                type: string
            required:
              - service
              - status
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
        webhook:
          description: Present where a webhook is set.
          type: object
          properties:
            failure:
              type: string
      required:
        - services
        - sources
    Network:
      type: object
      properties:
        id:
          type: string
        name:
          type: string
        timeZone:
          type: string
        mapRevision:
          type: string
          description: Changes when the map does.
        approval:
          type: string
          enum:
            - automatic
            - manual
        waitsForAcceptance:
          type: boolean
          description: A bus change reaches riders only once its order is accepted.
        outages:
          type: array
          items:
            $ref: '#/components/schemas/Outage'
        planner:
          type: object
          properties:
            status:
              type: string
              enum:
                - idle
                - planning
                - failed
                - paused
            detail:
              type: string
          required:
            - status
        limits:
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
              type: string
              enum:
                - search
                - paper
                - replacement
                - pulled
          required:
            - extraBuses
            - protectedRoutes
            - droppedMeasures
            - keptMeasures
            - busesOut
            - method
          description: The settings, with the overrides in force.
        edits:
          type: array
          items:
            type: object
            properties:
              description:
                type: string
              undo:
                description: The overrides of the `edit-plan` command that undoes it.
                $ref: '#/components/schemas/Overrides'
            required:
              - description
              - undo
          description: Each way in which operators have changed the limits.
        alwaysProtected:
          type: array
          items:
            type: string
          description: The lines that the settings protect.
        plan:
          anyOf:
            - $ref: '#/components/schemas/Plan'
            - type: 'null'
          description: The plan in force.
        isPlanOutdated:
          type: boolean
          description: The closures have changed since the plan in force was measured.
        held:
          anyOf:
            - $ref: '#/components/schemas/Plan'
            - type: 'null'
          description: A plan that waits for approval.
        heldUntil:
          description: The held plan can be approved until this time.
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
          description: For proposed closures, the plan that confirming one would publish. It is null where none could be made.
        links:
          type: array
          items:
            type: object
            properties:
              kind:
                type: string
                enum:
                  - orders
                  - feed
              label:
                type: string
              url:
                type: string
            required:
              - kind
              - label
              - url
      required:
        - id
        - name
        - timeZone
        - mapRevision
        - approval
        - waitsForAcceptance
        - outages
        - planner
        - limits
        - edits
        - alwaysProtected
        - plan
        - isPlanOutdated
        - held
        - preview
        - ready
        - links
    NetworkMap:
      type: object
      properties:
        rail:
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
              longName:
                type: string
              stations:
                type: array
                items:
                  type: object
                  properties:
                    id:
                      type: string
                    ids:
                      type: array
                      items:
                        type: string
                    name:
                      type: string
                    lat:
                      type: number
                    lon:
                      type: number
                  required:
                    - id
                    - ids
                    - name
                    - lat
                    - lon
                description: In running order, branch after branch. A closure names one by `id`; an outage by any of `ids`.
              tracks:
                type: array
                items:
                  type: object
                  properties:
                    from:
                      type: string
                    to:
                      type: string
                    path:
                      type: string
                  required:
                    - from
                    - to
                    - path
                description: Between successive stations.
            required:
              - feed
              - routeId
              - name
              - longName
              - stations
              - tracks
        buses:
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
              longName:
                type: string
              paths:
                type: array
                items:
                  type: string
            required:
              - feed
              - routeId
              - name
              - longName
              - paths
      required:
        - rail
        - buses
      description: Paths are encoded polylines at precision 5.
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
          type: string
          enum:
            - ingest
            - detector
            - planner
            - publisher
            - console
        kind:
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
            prefixItems:
              - type: string
              - type: string
            items: false
            minItems: 2
            maxItems: 2
        namedStations:
          type: array
          items:
            type: string
        proposed:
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
                prefixItems:
                  - type: string
                  - type: string
                items: false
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
            type: object
            properties:
              start:
                type: number
              end:
                type: number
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
          type: string
          enum:
            - search
            - paper
            - replacement
            - pulled
    Overview:
      type: object
      properties:
        now:
          type: number
          description: The networks' time, in seconds since 1970.
        networks:
          type: array
          items:
            type: object
            properties:
              id:
                type: string
              name:
                type: string
              activeOutages:
                type: number
              needsOperator:
                type: boolean
                description: A plan is held, an order is open, planning has failed or a closure waits to be confirmed.
            required:
              - id
              - name
              - activeOutages
              - needsOperator
        health:
          $ref: '#/components/schemas/Health'
      required:
        - now
        - networks
        - health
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
          type: string
          enum:
            - search
            - paper
            - replacement
            - pulled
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
              $ref: '#/components/schemas/Outcome'
            pulled:
              $ref: '#/components/schemas/Outcome'
            paper:
              $ref: '#/components/schemas/Outcome'
            inForce:
              $ref: '#/components/schemas/Outcome'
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
              name:
                type: string
              busIds:
                type: array
                items:
                  type: string
                description: The blocks and spares that run it.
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
              - name
              - busIds
        lines:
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
              tripsCancelled:
                type: number
            required:
              - route
              - headwayBeforeMinutes
              - headwayAfterMinutes
              - busesLent
              - loses
              - description
              - tripsCancelled
        stations:
          type: array
          items:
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
        impact:
          description: Absent where nothing was measured, as in a withdrawn plan.
          type: object
          properties:
            threshold:
              type: number
              description: A tile is hit when it loses this share of its normal accessibility.
            tilesHit:
              type: number
            residentsHit:
              description: Absent where the network has no count of residents.
              type: number
            worst:
              type: object
              properties:
                loss:
                  type: number
                near:
                  type: string
              required:
                - loss
          required:
            - threshold
            - tilesHit
        trips:
          type: object
          properties:
            added:
              type: number
            retimed:
              type: number
            dropped:
              type: number
          required:
            - added
            - retimed
            - dropped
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
        - trips
    Problem:
      type: object
      properties:
        statusCode:
          type: number
        message:
          type: string
      required:
        - statusCode
        - message
    Session:
      type: object
      properties:
        name:
          type: string
          description: Who the timeline will say gave a command.
        role:
          type: string
          enum:
            - viewer
            - operator
        tokens:
          type: boolean
          description: Whether this console asks for tokens.
        baseMap:
          type: object
          properties:
            tiles:
              type: string
            style:
              type: string
            attribution:
              type: string
          required:
            - attribution
      required:
        - name
        - role
        - tokens
    Tile:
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
        near:
          description: The nearest stop.
          type: string
      required:
        - lat
        - lon
        - opportunities
        - residents
        - normal
        - disrupted
        - planned
    TimelineEntry:
      type: object
      properties:
        id:
          type: string
        at:
          type: number
        by:
          type: string
          description: An operator or a service.
        kind:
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
            - command
        severity:
          type: string
          enum:
            - info
            - warning
            - error
        message:
          type: string
        commandId:
          type: string
      required:
        - id
        - at
        - by
        - kind
        - severity
        - message
