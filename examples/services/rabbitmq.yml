name: RabbitMQ
vars:
  broker: amqp://localhost:5672
defaults:
  rabbitmq: { addrs: "{{.broker}}", qName: orders }
testcases:
  - name: an order goes through a queue
    steps:
      - type: rabbitmq
        clientType: publisher
        messages:
          - value: '{"id": 7}'
            contentType: application/json
            headers: { shop: lisbon }
      - type: rabbitmq
        clientType: subscriber
        assertions:
          - result.bodyjson[0].id ShouldEqual 7
          - result.headers[0].shop ShouldEqual lisbon
          - result.messages[0].ContentType ShouldEqual application/json
