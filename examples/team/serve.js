import { createServer } from 'node:http';
import { createApp } from './guestbook.js';

const server = createServer(createApp()).listen(0, '127.0.0.1', () => {
  console.log(`listening on http://127.0.0.1:${server.address().port}`);
});
