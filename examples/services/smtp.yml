name: SMTP
vars:
  port: 1025
testcases:
  - name: the server takes a mail
    steps:
      - type: smtp
        host: localhost
        port: "{{.port}}"
        from: The shop <shop@example.org>
        to: ada@example.org, grace@example.org
        subject: Order 7 has shipped
        body: It arrives on Friday.
