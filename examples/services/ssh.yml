name: A machine over SSH
vars:
  host: localhost:22
  key: ~/.ssh/id_ed25519
  known_hosts: ~/.ssh/known_hosts
  sudo_password: change-me
defaults:
  ssh:
    host: "{{.host}}"
    user: deploy
    privatekey: "{{.key}}"
    known_hosts: "{{.known_hosts}}"
testcases:
  - name: the deploy user may become root
    steps:
      - type: ssh
        command: whoami
        assertions:
          - result.systemout ShouldEqual deploy
      - type: ssh
        command: whoami
        sudo: root
        sudopassword: "{{.sudo_password}}"
        assertions:
          - result.code ShouldEqual 0
          - result.systemout ShouldEqual root
