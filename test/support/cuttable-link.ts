import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** A loopback port that passes connections on to `port`, and can cut them. */
export async function cuttableLink(port: number) {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('error', () => {}).on('close', () => sockets.delete(from) && to.destroy());
      from.pipe(to);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  /** The connections that are open pass on nothing more, not even their end. New ones work. */
  const silence = () => {
    for (const socket of sockets) socket.unpipe().removeAllListeners('close').resume();
  };
  const cutNearEnds = () => {
    for (const socket of sockets) if (socket.remotePort !== port) socket.destroy();
  };
  onTestFinished(() => {
    server.close();
    cut();
  });
  return { port: server.address().port as number, cut, silence, cutNearEnds };
}
