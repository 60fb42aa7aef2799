import { createServer } from 'node:net';
import { cannotListen } from '#platform';

/** Finds a taken port before the slow steps of a start, not after them. */
export function checkPort(host: string, port: number, flag: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', (error) => reject(cannotListen(error, host, port, flag)));
    server.listen(port, host, () => server.close(() => resolve()));
  });
}
