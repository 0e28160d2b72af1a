name: Greetings
testcases:
  - name: calls a user executor
    steps:
      - type: greet
        who: "{{.value}}"
        range: [Ada, Zoë]
        assertions:
          - result.greeting ShouldStartWith hello
  - name: draws a warning
    steps:
      - script: echo '{{.undefined_name}}' {{randAlpha 4}}
      - script: "false"
        skip:
          - venom.testcase ShouldBeEmpty
