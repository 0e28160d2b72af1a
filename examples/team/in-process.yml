name: In process
defaults:
  http: { app: ./guestbook.js, base_url: null }

testcases:
  - name: remembers who signed in
    steps:
      - { type: http, method: POST, url: /session, form: { user: ada }, cookies: true }
      - type: http
        url: /session
        cookies: true
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson ShouldEqual: { user: ada }

  - name: takes several files
    steps:
      - type: http
        method: POST
        url: /photos
        multipart_form:
          photo:
            - { file: data/guests.csv, content_type: text/csv }
            - { value: "<svg/>", filename: logo.svg, content_type: image/svg+xml }
        assertions:
          - result.statuscode ShouldEqual 201
          - result.bodyjson.names ShouldEqual: [guests.csv, logo.svg]

  - name: uses a plugin
    steps:
      - type: words # lib/words.plugin.ts
        text: '{{reverse "level up"}}'
        assertions:
          - result.words[1] ShouldBePalindrome
