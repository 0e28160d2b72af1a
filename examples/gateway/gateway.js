// Takes an order: reserves the stock, charges for it and tells the audit service.
import express from 'express';
import { recordCalls } from 'krait-runner/middleware';

const { STOCK_URL, BILLING_URL, AUDIT_URL, COLLECTOR_URL, FORGET_AUDIT } = process.env;

async function post(url, data) {
  const headers = { 'Content-Type': 'application/json' };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(data) });
  return { ok: response.ok, ...(await response.json()) };
}

const app = express();
// This also passes the trace headers on, so `post` need not know of them.
app.use(recordCalls({ service: 'gateway', collector: COLLECTOR_URL }));
app.post('/orders', express.json(), async (request, response) => {
  const { item, amount } = request.body;
  const reservation = await post(`${STOCK_URL}/reservations`, { item });
  if (!reservation.ok) return response.status(409).json({ error: 'sold out' });

  const charge = await post(`${BILLING_URL}/charges/${reservation.id}`, { amount });
  if (FORGET_AUDIT !== 'true') await post(`${AUDIT_URL}/events`, { type: 'charged', reservation: reservation.id });
  response.json({ receipt: charge.receipt });
});

const server = app.listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
