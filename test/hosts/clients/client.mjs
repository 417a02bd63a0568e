// For Node and Deno. Each argument is "PORT HOST ROOT". Prints "ok" or the error for each.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import process from 'node:process';
import { connect } from 'node:tls';

const { Deno } = globalThis;

async function withRustls(port, hostname, root) {
  const plain = await Deno.connect({ hostname: '127.0.0.1', port });
  const socket = await Deno.startTls(plain, { hostname, caCerts: [root] });
  await socket.handshake();
  socket.close();
}

async function withNode(port, host, ca) {
  const socket = connect({ host: '127.0.0.1', port, ca, ...(!isIP(host) && { servername: host }) });
  await once(socket, 'secureConnect');
  socket.destroy();
}

for (const target of process.argv.slice(2)) {
  const [port, host, ...root] = target.split(' ');
  const said = await (Deno ? withRustls : withNode)(
    Number(port),
    host,
    readFileSync(root.join(' '), 'utf8'),
  ).then(
    () => 'ok',
    error => JSON.stringify(error.message),
  );
  process.stdout.write(`${said}\n`);
}
