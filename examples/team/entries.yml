name: Entries
exclusive: true # it empties the guestbook, so no other suite may run beside it

before_each:
  - { type: http, method: DELETE, url: /entries }
after:
  - { type: http, method: DELETE, url: /entries }

testcases:
  - name: signed by {{.value.name}}
    range_file: data/guests.csv
    steps:
      - type: http
        method: POST
        url: /entries
        json: { name: "{{.value.name}}", zip: "{{.value.zip}}" }
        assertions:
          - result.statuscode ShouldMatchStatus 2xx
          - result.bodyjson ShouldMatchJSON:
              id: 1
              name: "{{.value.name}}"
              zip: { $regexp: '^\d{5}$' }
              password: { $exists: false }

  - name: takes any entry that fits the schema
    tags: [random]
    vars:
      entry: '{{fakeFromSchema "data/entry.schema.json"}}'
    steps:
      - type: http
        method: POST
        url: /entries
        json: { name: '{{fake "person.firstName"}}', zip: "{{.entry.zip}}" }
        assertions:
          - result.statuscode ShouldEqual 201
          - result.bodyjson ShouldMatchSchema data/entry.schema.json
          - result.bodyjson.id ShouldEqual 1
          - result.bodyjson.zip ShouldEqual {{.entry.zip}}

  - name: can be edited
    skip: waiting for the next release
    steps:
      - { type: http, method: PUT, url: /entries/1 }
