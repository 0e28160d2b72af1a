executor: login
input:
  user: ada
  password: ""
steps:
  - type: http
    method: POST
    url: "{{.shop}}/login"
    body: '{"user": {{.input.user | toJSON}}, "password": {{.input.password | toJSON}}}'
    vars:
      token: { from: result.bodyjson.token }
output:
  token: "{{.token}}"
