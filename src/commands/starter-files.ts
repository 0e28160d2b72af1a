// The files that `krait init` writes.

export const VENOMRC = `# Settings for every run in this folder. Flags beat them.
output_dir: results
html_report: true
`;

export const FIRST_SUITE = `# A plain \`krait run\` runs this suite. Delete it once you work in suites/.
name: First suite
vars:
  name: Ada

testcases:
  - name: greets
    steps:
      - script: echo "Hello {{.name}}"
        assertions:
          - result.systemout ShouldEqual Hello Ada
`;

export const EXAMPLE_SUITE = `name: Example

before:
  - type: wait-for # a step type of your own, in lib/wait-for.yml

testcases:
  - name: answers
    steps:
      # Name a path of your service, and say what it must answer.
      - type: http
        url: /
        assertions:
          - result.statuscode ShouldBeLessThan 500
`;

export const WAIT_FOR = `# Waits about five seconds for a service that is still starting.
executor: wait-for
input:
  path: /
steps:
  - type: http
    url: "{{.input.path}}"
    retry: 10
    delay: 500ms
    assertions:
      - result.statuscode ShouldBeLessThan 500
`;

const CONTEXT = `# What the suites in this folder share.
defaults:
  http:
    base_url: "{{.base}}"
    timeout: 10s
`;

export const MOCK_CONTEXT = `${CONTEXT}
# A mock stands in for your service. To test the real one, replace all of \`before\` with:
#   vars:
#     base: http://localhost:3000
before:
  - type: mock
    service: stand-in
    mocks:
      - request: { method: GET, path: / }
        response: { status: 200 }
    vars:
      base: { from: result.url }
`;

export const OPENAPI_CONTEXT = `${CONTEXT}
# api.yml sets \`base\` in its \`vars\`. Move it here once a second suite needs it.
`;

export function serviceContext(url: string): string {
  return `${CONTEXT}
# Another address for one run: krait run suites --var base=URL
vars:
  base: ${JSON.stringify(url)}
`;
}
