// What docs/recipes.md tests. A broken service gets one thing wrong for each recipe.
import { randomUUID } from 'node:crypto';
import { createServer, type ServerResponse } from 'node:http';
import express from 'express';
import { buildSchema, graphql } from 'graphql';
import { WebSocketServer } from 'ws';

export const LOGINS = { PASSWORD: 'oolong-at-five', CLIENT_SECRET: 'sencha-at-nine' };

/** The service that two recipes start themselves. */
export const SERVER_SCRIPT = `
  import { createServer } from 'node:http';
  const { PORT, PAYMENTS_URL, BROKEN } = process.env;
  const charge = async () => (await fetch(PAYMENTS_URL + '/charges', { method: 'POST' })).json();
  createServer(async ({ url }, response) => {
    if (url === '/health') return response.writeHead(BROKEN ? 500 : 200).end();
    const { id } = BROKEN ? { id: 'c42' } : await charge();
    response.setHeader('Content-Type', 'application/json').end(JSON.stringify({ charge: id }));
  }).listen(PORT, '127.0.0.1');`;

export function createRecipeService(isBroken = false) {
  const requests: string[] = [];
  const app = express().use(express.json(), express.urlencoded(), (request, _, next) => {
    requests.push(`${request.method} ${request.url}`);
    next();
  });
  for (const add of [addLogins, addForm, addResources, addFiles, addProtocols, addEvents]) add(app, isBroken);
  const server = createServer(app);
  new WebSocketServer({ server, path: '/chat' }).on('connection', (socket) =>
    socket.on('message', (data) => socket.send(isBroken ? data : String(data).replace('ping', 'pong'))),
  );
  return { server, requests };
}

function addLogins(app, isBroken: boolean): void {
  const tokens = new Set();
  const issue = () => {
    const token = randomUUID();
    if (!isBroken) tokens.add(`Bearer ${token}`);
    return token;
  };
  app.post('/login', ({ body }, response) =>
    body.password === LOGINS.PASSWORD ? response.json({ token: issue() }) : response.sendStatus(401),
  );
  // The token is due for renewal at once.
  app.post('/token', ({ headers }, response) =>
    headers.authorization === `Basic ${btoa(`tests:${LOGINS.CLIENT_SECRET}`)}`
      ? response.json({ access_token: issue(), token_type: 'Bearer', expires_in: 0.001 })
      : response.sendStatus(401),
  );
  app.get('/me', ({ headers }, response) =>
    tokens.has(headers.authorization) ? response.json({ user: 'ada' }) : response.sendStatus(401),
  );
}

function addForm(app, isBroken: boolean): void {
  const [session, csrf] = [randomUUID(), randomUUID()];
  app.get('/contact', (_, response) =>
    response.cookie('session', isBroken ? 'lost' : session).send(`<form><input name=csrf value=${csrf}></form>`),
  );
  app.post('/contact', ({ body, headers }, response) =>
    body.csrf === csrf && headers.cookie === `session=${session}`
      ? response.send('<h1>Thank you</h1>')
      : response.sendStatus(403),
  );
}

function addResources(app, isBroken: boolean): void {
  app.post('/users', ({ body }, response) => response.status(201).json({ id: 7, name: isBroken ? '' : body.name }));
  app.delete('/users/7', (_, response) => response.sendStatus(204));

  let polls = 0;
  app.post('/exports', (_, response) => response.location('/exports/1').sendStatus(202));
  app.get('/exports/1', (_, response) => {
    const ending = isBroken ? 'failed' : 'done';
    response.json({ state: ++polls % 2 ? 'running' : ending });
  });

  app.get('/books', ({ query }, response) => {
    const page = Number(query.page ?? 1);
    const items = isBroken && page === 3 ? [] : [`book ${page}`];
    response.json({ pages: 3, items, next: page < 3 ? `/books?page=${page + 1}` : null });
  });
}

function addFiles(app, isBroken: boolean): void {
  let stored: Buffer;
  app.post('/files', express.raw({ type: '*/*' }), async ({ body, headers }, response) => {
    const form = await new Response(body, { headers: { 'Content-Type': headers['content-type'] } }).formData();
    stored = Buffer.from(await (form.get('file') as File).arrayBuffer());
    response.location('/files/1').sendStatus(201);
  });
  app.get('/files/1', (_, response) => response.type('png').send(isBroken ? stored.subarray(1) : stored));
}

function addProtocols(app, isBroken: boolean): void {
  const schema = buildSchema('type Book { title: String! } type Query { book(id: ID!): Book }');
  const rootValue = { book: ({ id }) => ({ title: id === '7' && !isBroken ? 'Dune' : null }) };
  app.post('/graphql', async ({ body }, response) =>
    response.json(await graphql({ schema, rootValue, source: body.query, variableValues: body.variables })),
  );
  app.post('/soap', express.text({ type: 'text/xml' }), ({ body }, response) => {
    const price = body.includes('<Sku>tea</Sku>') && !isBroken ? 7 : 0;
    response.type('text/xml').send(`<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
      <GetPriceResponse xmlns="urn:shop"><Price>${price}</Price></GetPriceResponse></s:Body></s:Envelope>`);
  });
}

function addEvents(app, isBroken: boolean): void {
  let stream: ServerResponse;
  app.get('/events', (_, response) => {
    stream = response.type('text/event-stream');
    stream.flushHeaders();
  });
  app.post('/orders', (_, response) => {
    stream.write(`event: ordered\ndata: {"id": ${isBroken ? 8 : 7}}\n\n`);
    response.status(201).json({ id: 7 });
  });
}
