// A library's desk: an OAuth2 token endpoint, a form with a CSRF token, and a GraphQL API.
import { randomUUID } from 'node:crypto';
import express from 'express';
import { buildSchema, graphql } from 'graphql';

const CLIENT = `Basic ${btoa('kiosk:demo-secret-4821')}`;
const SCHEMA = buildSchema(`
  type Loan { title: String! }
  type Query { loans(reader: String!): [Loan!]! }
`);

export function createDesk() {
  const tokens = new Set();
  const csrfBySession = new Map();
  const loans = [];
  const desk = express().use(express.urlencoded(), express.json());

  desk.post('/token', (request, response) => {
    if (request.get('Authorization') !== CLIENT) return response.status(401).json({ error: 'invalid_client' });
    const token = randomUUID();
    tokens.add(`Bearer ${token}`);
    response.json({ access_token: token, token_type: 'Bearer', expires_in: 300 });
  });

  desk.use((request, response, next) => (tokens.has(request.get('Authorization')) ? next() : response.sendStatus(401)));

  desk.get('/borrow', (_, response) => {
    const [session, csrf] = [randomUUID(), randomUUID()];
    csrfBySession.set(`session=${session}`, csrf);
    response.cookie('session', session, { httpOnly: true });
    response.send(`<form method=post><input type=hidden name=csrf value=${csrf}><input name=reader><input name=title>`);
  });

  desk.post('/borrow', (request, response) => {
    const { csrf, reader, title } = request.body ?? {};
    if (!csrf || csrf !== csrfBySession.get(request.get('Cookie'))) return response.sendStatus(403);
    loans.push({ reader, title });
    response.redirect(303, '/thanks');
  });

  desk.get('/thanks', (_, response) => response.send('<h1>Enjoy the book</h1>'));

  desk.post('/graphql', async ({ body }, response) => {
    const rootValue = { loans: ({ reader }) => loans.filter((loan) => loan.reader === reader) };
    response.json(await graphql({ schema: SCHEMA, rootValue, source: body.query, variableValues: body.variables }));
  });
  return desk;
}
