import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

const PRODUCE = 0;

/** Stands between the services and a server on loopback, and breaks their connections on request. */
export class TcpRelay {
  /** The port of the real server. It may change from one of its starts to the next. */
  target = 0;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer({ noDelay: true }, (client) => this.join(client));
  private trap: { lose: 'request' | 'reply'; sprung(): void } | undefined;

  /** With `speaksKafka`, it follows the frames that clients send, and can tell a produce request. */
  constructor(private readonly speaksKafka = false) {}

  async listen(): Promise<number> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  cut(): void {
    for (const socket of this.sockets) socket.destroy();
  }

  /** Loses the next request (to Kafka, the next produce request), or only its reply. Resolves once it has. */
  loseNext(lose: 'request' | 'reply'): Promise<void> {
    return new Promise((sprung) => (this.trap = { lose, sprung }));
  }

  close(): void {
    this.server.close();
    this.cut();
  }

  private join(client: Socket): void {
    const server = connect({ host: '127.0.0.1', port: this.target, noDelay: true });
    for (const [socket, other] of [
      [client, server],
      [server, client],
    ]) {
      this.sockets.add(socket);
      socket.on('error', () => {}).on('close', () => (this.sockets.delete(socket), other.destroy()));
    }
    server.pipe(client);
    const forward = (bytes: Buffer, trap: TcpRelay['trap']) => {
      if (trap) {
        this.trap = undefined;
        client.once('close', trap.sprung);
        if (trap.lose === 'request') return void client.destroy();
        server
          .unpipe(client)
          .once('data', () => client.destroy())
          .resume();
      }
      server.write(bytes);
    };
    if (!this.speaksKafka) return void client.on('data', (chunk) => forward(chunk, this.trap));

    let buffered = Buffer.alloc(0);
    client.on('data', (chunk) => {
      buffered = Buffer.concat([buffered, chunk]);
      // A frame is its length in four bytes, and then the kind of request in two.
      while (buffered.length >= 4 && buffered.length >= 4 + buffered.readInt32BE()) {
        const frame = buffered.subarray(0, 4 + buffered.readInt32BE());
        buffered = buffered.subarray(frame.length);
        if (!client.destroyed) forward(frame, frame.readInt16BE(4) === PRODUCE ? this.trap : undefined);
      }
    });
  }
}
