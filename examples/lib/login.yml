executor: login
input:
  user: ada
  password: ""
steps:
  - type: http
    method: POST
    url: "{{.shop}}/login"
    body: '{"user": {{.input.user | toJSON}}, "password": {{.input.password | toJSON}}}'
    assertions:
      - result.statuscode ShouldEqual 200
      - result.bodyjson.token ShouldStartWith demo-
    vars:
      token: { from: result.bodyjson.token }
output:
  token: "{{.token}}"
