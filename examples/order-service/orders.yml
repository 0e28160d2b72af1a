# Needs PostgreSQL, Redis and Kafka. The addresses below are those of compose.yml.
name: Order service
vars:
  postgres: postgres://shop:shop-secret@localhost:5432/shop?sslmode=disable
  redis.dialURL: redis://localhost:6379
  kafka: localhost:9092
  reference: order-1

before:
  - type: dbfixtures
    database: postgres
    dsn: "{{.postgres}}"
    migrations: migrations
    folder: fixtures
  - command: [node, service.js]
    env: { DATABASE_URL: "{{.postgres}}", REDIS_URL: "{{.redis.dialURL}}", KAFKA_BROKER: "{{.kafka}}" }
    background: true
    ready: { log: listening on }
    vars:
      api: { from: result.systemout, regex: 'http://\S+' }

testcases:
  - name: an order reaches the database, the cache and the topic
    steps:
      # Listening starts before the call, so that its event cannot be missed, and that of an earlier run is not seen.
      - type: kafka
        addrs: ["{{.kafka}}"]
        topics: [orders]
        listen: events

      - type: http
        method: POST
        url: "{{.api}}/orders"
        json: { sku: tea, quantity: 2, reference: "{{.reference}}" }
        assertions:
          - result.statuscode MustEqual 201
        vars:
          id: { from: result.bodyjson.id }

      - type: sql
        driver: postgres
        dsn: "{{.postgres}}"
        commands:
          - { query: SELECT total FROM orders WHERE id = $1, args: ["{{.id}}"] }
        assertions:
          - result.queries[0].rows[0].total ShouldEqual 14.50

      - type: redis
        commands: ["GET order:{{.id}}:total"]
        assertions:
          - result.commands[0].response ShouldEqual 14.50

      - type: receive
        from: events
        match: { key: "{{.reference}}" }
        assertions:
          - result.messages[0].json ShouldMatchJSON: { type: placed, id: "{{.id}}" }
