// The least that Node can do: the same requests and checks in a bare keep-alive loop.
import { Agent, get } from 'node:http';

const [base, count] = process.argv.slice(2);
const agent = new Agent({ keepAlive: true });

function fetchUser(id) {
  return new Promise((resolve, reject) => {
    get(`${base}/users/${id}`, { agent }, (response) => {
      const chunks = [];
      response.on('data', (chunk) => chunks.push(chunk));
      response.on('end', () => resolve({ status: response.statusCode, user: JSON.parse(Buffer.concat(chunks)) }));
    }).on('error', reject);
  });
}

for (let id = 1; id <= Number(count); id++) {
  const { status, user } = await fetchUser(id);
  if (status !== 200 || user.id !== id || user.name !== 'Ada') throw new Error(`wrong answer for user ${id}`);
}
agent.destroy();
