# krait run examples/gateway
# With --var forget_audit=true the gateway still answers 200, and the suite fails.
name: Behind the gateway
parallel: true
vars:
  forget_audit: false

before:
  - type: mock
    service: audit
    mocks:
      - request: { method: POST, path: /events }
        response: { status: 202, body: { accepted: true } }
    vars:
      audit: { from: result.url }
      collector: { from: result.collector }
  - script: exec node stock.js
    background: true
    ready: { log: listening on }
    env: { COLLECTOR_URL: "{{.collector}}" }
    vars:
      stock: { from: result.systemout, regex: 'http://\S+' }
  - script: exec node billing.cjs
    background: true
    ready: { log: listening on }
    env: { OTEL_EXPORTER_OTLP_ENDPOINT: "{{.collector}}" }
    vars:
      billing: { from: result.systemout, regex: 'http://\S+' }
  - script: exec node gateway.js
    background: true
    ready: { log: listening on }
    env:
      STOCK_URL: "{{.stock}}"
      BILLING_URL: "{{.billing}}"
      AUDIT_URL: "{{.audit}}"
      COLLECTOR_URL: "{{.collector}}"
      FORGET_AUDIT: "{{.forget_audit}}"
    vars:
      gateway: { from: result.systemout, regex: 'http://\S+' }

defaults:
  http: { base_url: "{{.gateway}}", trace: true }

testcases:
  - name: an order is reserved, charged and audited
    steps:
      - type: http
        method: POST
        url: /orders
        json: { item: book, amount: 42 }
      - type: calls
        within: 3s
        ordered: true
        exact: true
        expect:
          - { service: gateway, request: { method: POST, path: /orders } }
          - service: stock
            request: { method: POST, path: /reservations, body: { item: book } }
            response: { status: 201, body: { id: { $regexp: '^(?<reservation>r\d+)$' } } }
          - service: billing
            request: { method: POST, path: { $regexp: ^/charges/ } }
            response: { status: 2xx }
            times: 1
          - service: audit
            request: { method: POST, path: /events, body: { reservation: { $ref: reservation } } }

  - name: nothing is charged for what is sold out
    steps:
      - type: http
        method: POST
        url: /orders
        json: { item: unicorn, amount: 42 }
        assertions: [result.statuscode ShouldEqual 409]
      - type: calls
        expect:
          - { service: stock, response: { status: 409 } }
          - { service: billing, times: 0 }
