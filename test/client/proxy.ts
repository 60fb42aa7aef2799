import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Stands between a client and a server on loopback, so that a test can cut the line. */
export async function startProxy(target: string) {
  const sockets = new Set<Socket>();
  const proxy = {
    /** `silent` takes connections and never answers. */
    state: 'up' as 'up' | 'down' | 'silent',
    target,
    address: '',
    set(state: 'up' | 'down' | 'silent') {
      proxy.state = state;
      for (const socket of sockets) socket.destroy();
    },
    async stop() {
      proxy.set('down');
      await once(server.close(), 'close');
    },
  };
  const server = createServer((socket) => {
    if (proxy.state === 'down') return void socket.destroy();
    const upstream = proxy.state === 'up' ? connect(Number(proxy.target.split(':').at(-1)), '127.0.0.1') : undefined;
    upstream?.pipe(socket).pipe(upstream);
    for (const end of upstream ? [socket, upstream] : [socket]) {
      sockets.add(end.setNoDelay());
      end.on('error', () => {}).on('close', () => [socket.destroy(), upstream?.destroy(), sockets.delete(end)]);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  proxy.address = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return proxy;
}

/** A `fetch` that lists what it sent. */
export function recorder() {
  const requests: { method: string; path: string; headers: Record<string, string>; body: any }[] = [];
  return {
    requests,
    lookups: () => requests.filter(({ path }) => path.endsWith('/lookup')),
    fetch: ((url: string, init: any) => {
      const body = typeof init.body === 'string' ? JSON.parse(init.body) : undefined;
      requests.push({ method: init.method, path: new URL(url).pathname, headers: init.headers, body });
      return fetch(url, init);
    }) as typeof fetch,
  };
}
