defaults:
  http: { app: ./app.js }
testcases:
  - name: text
    steps:
      - { type: http, url: /text, assertions: [result.body ShouldMatchSnapshot golden/text.txt] }
  - name: json
    steps:
      - { type: http, url: /json, assertions: [result.bodyjson ShouldMatchSnapshot golden/value.json] }
  - name: bytes
    steps:
      - { type: http, url: /bytes, assertions: [result.bodybytes ShouldMatchSnapshot golden/bytes.bin] }
