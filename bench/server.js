// The server under test, in a process of its own. It tells its parent its port, and how many requests it has had.
import { createServer } from 'node:http';
import handle from './app.js';

let requests = 0;
const server = createServer((request, response) => {
  requests++;
  handle(request, response);
});

server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('message', () => process.send(requests));
process.on('disconnect', () => process.exit());
