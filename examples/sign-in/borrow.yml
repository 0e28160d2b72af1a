# Signs in by OAuth2, sends a form with its CSRF token, and asks GraphQL what came of it.
# Run it with: krait run examples/sign-in
name: Borrowing a book

vars:
  client_secret: demo-secret-4821

defaults:
  http:
    app: desk.js
    cookies: true
    auth:
      oauth2:
        token_url: http://localhost/token
        client_id: kiosk
        client_secret: "{{.client_secret}}"

testcases:
  - name: The desk wants a token
    steps:
      - type: http
        url: /borrow
        auth: null
        assertions:
          - result.statuscode ShouldEqual 401

  - name: A loan made with the form shows in the API
    steps:
      - type: http
        url: /borrow
        assertions:
          - result.cookies.session.httponly ShouldBeTrue
        vars:
          csrf: { from: '//input[@name="csrf"]/@value' }

      - type: http
        method: POST
        url: /borrow
        form: { csrf: "{{.csrf}}", reader: ada, title: Dune }
        assertions:
          - result.redirects[0].statuscode ShouldEqual 303
          - //h1 ShouldEqual Enjoy the book

      - type: http
        url: /graphql
        graphql:
          query: |
            query ($reader: String!) {
              loans(reader: $reader) { title }
            }
          variables: { reader: ada }
        assertions:
          - $.data.loans[*].title ShouldEqual Dune

  - name: A form with a forged CSRF token is refused
    steps:
      - type: http
        method: POST
        url: /borrow
        form: { csrf: forged, reader: ada, title: Emma }
        assertions:
          - result.statuscode ShouldEqual 403
