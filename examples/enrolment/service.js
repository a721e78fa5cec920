// Stands in for the maker's service: it signs a gateway's certificate request in exchange for its claim token.
// It speaks plain HTTP, so it listens only on this computer. A real service needs TLS.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';

process.chdir('service');
const openssl = (words, input) => execFileSync('openssl', words.split(' '), { input, encoding: 'utf8', stdio: 'pipe' });
if (!existsSync('ca.crt')) {
  openssl(
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=Example-CA -keyout ca.key -out ca.crt',
  );
}
const names = new Map(JSON.parse(readFileSync('tokens.json', 'utf8')));
const spent = new Set();

function answer(path, { token, request }) {
  const name = names.get(token);
  if (name === undefined) return [403, 'the token is not known.'];
  if (path === '/release') {
    spent.delete(token);
    return [200, `released ${name}`];
  }
  if (spent.has(token)) return [409, 'the token has been used.'];
  const onHold = existsSync('on-hold.txt') ? readFileSync('on-hold.txt', 'utf8').split('\n') : [];
  if (onHold.includes(name)) return [403, 'this gateway is on hold.'];
  if (openssl('req -noout -subject -nameopt RFC2253', request).trim() !== `subject=CN=${name}`) {
    return [403, "the token is another gateway's."];
  }
  const serial = randomBytes(8).toString('hex');
  const certificate = openssl(`x509 -req -CA ca.crt -CAkey ca.key -days 365 -set_serial 0x${serial}`, request);
  spent.add(token);
  console.log(`signed ${name}`);
  return [200, certificate];
}

const server = createServer(async (request, reply) => {
  const [status, text] = await json(request)
    .then((body) => answer(request.url, body))
    .catch(() => [400, 'the request cannot be read.']);
  reply.writeHead(status).end(text);
});
server.listen(Number(process.argv[2] ?? 8400), '127.0.0.1', () => {
  console.log(`ready: http://127.0.0.1:${server.address().port}`);
});
