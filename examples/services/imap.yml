name: IMAP
vars:
  port: 1143
  password: change-me
testcases:
  - name: a mail is filed
    steps:
      - type: imap
        auth: { host: localhost, port: "{{.port}}", user: ada@example.org, password: "{{.password}}" }
        commands:
          - name: append
            args: { mailbox: INBOX, from: shop@example.org, subject: Order 7 has shipped, body: It arrives on Friday. }
          - name: create
            args: { mailbox: Orders }
          - name: move
            search: { mailbox: INBOX, subject: 'Order \d+' }
            args: { mailbox: Orders }
        assertions:
          - result.err ShouldBeEmpty
          - result.commands[2].mail.body ShouldContainSubstring Friday
