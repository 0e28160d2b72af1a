// The same requests and three checks, as each tool wants them written.

const idsUpTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

export function suiteOf(count: number, head: string, start: string): string {
  const cases = idsUpTo(count).map(
    (id) => `- name: user ${id}
  steps:
  - type: http
    url: "${start}/users/${id}"
    assertions:
    - result.statuscode ShouldEqual 200
    - result.bodyjson.id ShouldEqual ${id}
    - result.bodyjson.name ShouldEqual Ada
`,
  );
  return `name: Benchmark\n${head}\ntestcases:\n${cases.join('')}`;
}

export function suiteWithBase(count: number, base: string): string {
  return suiteOf(count, `vars:\n  base: ${base}`, '{{.base}}');
}

export function hurlFileOf(count: number, base: string): string {
  const entries = idsUpTo(count).map(
    (id) => `GET ${base}/users/${id}\nHTTP 200\n[Asserts]\njsonpath "$.id" == ${id}\njsonpath "$.name" == "Ada"\n`,
  );
  return entries.join('\n');
}

export function stepCiWorkflowOf(count: number, base: string): string {
  const steps = idsUpTo(count).map(
    (id) => `    - name: user ${id}
      http:
        url: ${base}/users/${id}
        method: GET
        check:
          status: 200
          jsonpath:
            $.id: ${id}
            $.name: Ada
`,
  );
  return `version: "1.1"\nname: Benchmark\ntests:\n  users:\n    steps:\n${steps.join('')}`;
}

export function postmanCollectionOf(count: number, base: string): string {
  const item = idsUpTo(count).map((id) => {
    const exec = [
      'const user = pm.response.json();',
      'pm.test("status", () => pm.response.to.have.status(200));',
      `pm.test("id", () => pm.expect(user.id).to.equal(${id}));`,
      'pm.test("name", () => pm.expect(user.name).to.equal("Ada"));',
    ];
    return { name: `user ${id}`, request: `${base}/users/${id}`, event: [{ listen: 'test', script: { exec } }] };
  });
  return JSON.stringify({ info: { name: 'Benchmark' }, item });
}
