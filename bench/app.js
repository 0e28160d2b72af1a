const SLOW_MS = 100;

/** The app under test, behind a socket or in Krait's own process. */
export default function handle(request, response) {
  const id = Number(request.url.split('/').at(-1));
  const answer = () => {
    response.writeHead(200, { 'Content-Type': 'application/json' });
    response.end(JSON.stringify({ id, name: 'Ada', tags: ['a', 'b'] }));
  };
  if (request.url.startsWith('/slow')) setTimeout(answer, SLOW_MS);
  else answer();
}
