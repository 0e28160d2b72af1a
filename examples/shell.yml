name: Shell and files

testcases:
  - name: hands data to a script
    vars:
      customer: Ada "the first" O'Hara
    steps:
      - script: printf 'Dear %s,' "$CUSTOMER"
        env:
          CUSTOMER: "{{.customer}}"
        vars:
          greeting: { from: result.systemout }
      - command: [tr, a-z, A-Z]
        stdin: "{{.greeting}}"
        assertions:
          - result.code ShouldEqual 0
          - result.systemout ShouldStartWith "DEAR ADA"

  - name: reads a file
    steps:
      - type: readfile
        path: data/opening-hours.yml
        assertions:
          - result.contentjson.closed ShouldContain Sunday
          - result.contentjson.closed ShouldContain Monday
          - result.contentjson.closes ShouldEqual 18:00
          - result.contentjson.opens ShouldMatchRegex ^\d\d:\d\d$
