name: Cards in MongoDB
vars:
  uri: mongodb://localhost:27017
testcases:
  - name: finds the highest club
    steps:
      - type: mongo
        uri: "{{.uri}}"
        database: krait_example
        collection: cards
        actions:
          - type: loadFixtures
            folder: data/cards
          - type: insert
            documents: ['{"suit": "clubs", "value": 14}']
          - type: find
            filter: { suit: clubs }
            options: { sort: { value: -1 }, limit: 1 }
        assertions:
          - result.actions[1].InsertedIDs ShouldHaveLength 1
          - result.actions[2].results[0].value ShouldEqual 14
