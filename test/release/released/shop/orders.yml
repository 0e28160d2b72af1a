name: Orders
description: Cases that pass, fail and are skipped
vars:
  token: open-sesame
secrets: [token]
defaults:
  http: { app: ./app.js, openapi: api.yaml }
testcases:
  - name: reads an order
    id: read
    tags: [smoke]
    steps:
      - type: http
        url: /orders/7
        headers: { X-Token: "{{.token}}" }
        info: the order is of {{.result.bodyjson.name}}
        assertions:
          - result.bodyjson.id ShouldEqual 7
        vars:
          total: { from: result.bodyjson.total }
  - name: expects another total
    steps:
      - type: http
        url: /orders/7
        retry: 1
        assertions:
          - result.bodyjson.total ShouldEqual 13
  - name: is skipped
    skip:
      - token ShouldBeEmpty
    steps:
      - script: "true"
  - name: cannot run
    steps:
      - type: http
        url: /orders/7
        bodyfile: missing.json
