const SLOW_MS = 100;

const lists = new Map();

/** About 100 bytes for each item. */
function listOf(count) {
  const item = (_, id) => ({ id, name: `item ${id}`, price: id + 0.5, tags: ['a', 'b'], note: 'x'.repeat(24) });
  if (!lists.has(count)) lists.set(count, Buffer.from(JSON.stringify({ items: Array.from({ length: count }, item) })));
  return lists.get(count);
}

function userOf(id, fault) {
  return JSON.stringify({ id: fault === 'id' ? -1 : id, name: fault === 'name' ? 'Bob' : 'Ada', tags: ['a', 'b'] });
}

/** The app under test, behind a socket or in Krait's own process. Under `/wrong-PART/` it gets that part wrong. */
export default function handle(request, response) {
  const parts = request.url.split('/');
  const [route, number] = [parts[1], Number(parts.at(-1))];
  const fault = route.replace('wrong-', '');
  const answer = () => {
    response.writeHead(fault === 'status' ? 201 : 200, { 'Content-Type': 'application/json' });
    response.end(route === 'items' ? listOf(number) : userOf(number, fault));
  };
  if (route === 'slow') setTimeout(answer, SLOW_MS);
  else answer();
}
