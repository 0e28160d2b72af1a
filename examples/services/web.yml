name: Ordering in a browser
vars:
  site: http://localhost:3000
  web: { headless: true, width: 1280, height: 720 }
testcases:
  - name: orders a pizza
    steps:
      - type: web
        action:
          navigate: { url: "{{.site}}/order" }
        assertions:
          - result.title ShouldEqual Order
      - type: web
        action:
          fill:
            - { find: "input[name=customer]", text: Ada }
      - type: web
        action:
          select: { find: "select[name=size]", text: Large }
      - type: web
        action:
          click: { find: "#send" }
        screenshot: thanks.png
      - type: web
        action:
          find: { selector: //h1, locator: XPATH }
        assertions:
          - result.text ShouldEqual "A large pizza for Ada"
