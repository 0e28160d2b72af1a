# Shared by every suite in this folder: one service, started once and stopped after the last suite.
tags: [guestbook]

before:
  - command: [node, serve.js]
    background: true
    ready: { log: listening on }
    vars:
      guestbook: { from: result.systemout, regex: 'http://\S+' }

defaults:
  http:
    base_url: "{{.guestbook}}"
    timeout: 10s
    assertions:
      - result.headers.Content-Type ShouldEqual application/json
