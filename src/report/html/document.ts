import { hash } from 'node:crypto';
import type { JsonReport } from '../../contract/json-report.ts';
import { installation } from '../../support/installation.ts';
import type { Value } from '../../values/value.ts';
import { describeForPage } from './describe.ts';

/** What the build makes of the folder `page`. */
interface Page {
  readonly script: string;
  readonly style: string;
}

/** One file that needs no network. Users' text is only in its JSON, and the script puts that into text nodes. */
export function formatHtml(report: JsonReport<Value>): string {
  const { script, style } = installation.loadBundle('command/page.cjs') as Page;
  const allow = (content: string) => `'sha256-${hash('sha256', content, 'base64')}'`;
  const { run, details } = describeForPage(report);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; script-src ${allow(script)}; style-src ${allow(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Krait report</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="run">${toScriptData(run)}</script>
<script type="application/jsonl" id="details">${Array.from(details, toScriptData).join('\n')}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** JSON on one line, in which no text can end the element that holds it. */
function toScriptData(data: object): string {
  return JSON.stringify(data).replaceAll('<', '\\u003c');
}
