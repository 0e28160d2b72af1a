name: AMQP 1.0
vars:
  broker: amqp://localhost:5672
testcases:
  - name: two invoices go through a queue
    steps:
      - type: amqp
        addr: "{{.broker}}"
        clientType: producer
        targetAddr: invoices
        messages: ['{"total": 42}', paid in cash]
      - type: amqp
        addr: "{{.broker}}"
        clientType: consumer
        sourceAddr: invoices
        messageLimit: 2
        timeout: 10
        assertions:
          - result.messagesjson[0].total ShouldEqual 42
          - result.messages[1] ShouldEqual paid in cash
