name: Pages
parallel: true # under --jobs, these cases overlap
tags: [smoke]

testcases:
  - name: describes itself
    steps:
      - type: http
        url: /about
        assertions:
          - result.statuscode ShouldEqual 200
          - result.bodyjson ShouldMatchSnapshot golden/about.json

  - name: has no page
    range: [/admin, /entries/0]
    steps:
      - type: http
        url: "{{.value}}"
        assertions:
          - result.statuscode ShouldEqual 404
          - result.bodyjson.error ShouldEqual not found

  - name: greets in the shell
    when: [env.GREETING ShouldNotBeEmpty] # from --env-file
    steps:
      - script: echo {{.env.GREETING | shellQuote}}
        assertions:
          - result.code ShouldEqual 0
          - result.systemout ShouldEqual: "{{.env.GREETING}}"
