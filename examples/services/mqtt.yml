name: MQTT
vars:
  broker: tcp://localhost:1883
defaults:
  mqtt: { addrs: "{{.broker}}" }
testcases:
  - name: a reading reaches a subscriber
    steps:
      - name: have the broker keep what is published from now on
        type: mqtt
        clientType: persistent_queue
        clientId: dashboard
        persistSubscription: true
        topics: [rooms/+/temperature]
        qos: 1
      - type: mqtt
        clientType: publisher
        messages:
          - { topic: rooms/kitchen/temperature, payload: '{"celsius": 21.5}', qos: 1 }
      - type: mqtt
        clientType: subscriber
        clientId: dashboard
        persistSubscription: true
        topics: [rooms/+/temperature]
        qos: 1
        assertions:
          - result.topics[0] ShouldEqual rooms/kitchen/temperature
          - result.messagesjson[0].celsius ShouldEqual 21.5
      - name: drop the session
        type: mqtt
        clientType: persistent_queue
        clientId: dashboard
