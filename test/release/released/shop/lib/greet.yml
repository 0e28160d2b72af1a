executor: greet
input:
  who: nobody
steps:
  - script: echo hello {{.input.who}}
    vars:
      said: { from: result.systemout }
output:
  greeting: "{{.said}}"
