import { connect, type Socket } from 'node:net';

export interface Answer {
  status: number;
  head: string;
  body: Buffer;
}

/**
 * One keep-alive connection. The load generator shares its cores with what it measures, and a usual client costs about
 * as much as the floor's server does, which would pull every ratio towards 1. This does next to nothing.
 */
export class Connection {
  private readonly socket: Socket;
  private pending: { resolve(answer: Answer): void; reject(error: Error): void } | undefined;
  private received: Buffer | undefined;

  constructor(url: string) {
    const { hostname, port } = new URL(url);
    this.socket = connect({ host: hostname, port: Number(port), noDelay: true });
    this.socket.on('data', (chunk: Buffer) => this.receive(chunk));
    this.socket.on('error', (error) => this.pending?.reject(error));
    this.socket.on('close', () => this.pending?.reject(new Error(`${url} closed the connection.`)));
  }

  /** Rejects unless the status is a success. */
  send(method: string, path: string, body?: unknown, headers: Record<string, string> = {}): Promise<Answer> {
    const json = body === undefined ? '' : JSON.stringify(body);
    let head = `${method} ${path} HTTP/1.1\r\nhost: localhost\r\n`;
    for (const [name, value] of Object.entries(headers)) head += `${name}: ${value}\r\n`;
    if (json) head += `content-type: application/json\r\ncontent-length: ${Buffer.byteLength(json)}\r\n`;
    return new Promise((resolve, reject) => {
      if (this.socket.destroyed) return reject(new Error('The connection is closed.'));
      this.pending = { resolve, reject };
      this.socket.write(`${head}\r\n${json}`);
    });
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(chunk: Buffer): void {
    const bytes = (this.received = this.received ? Buffer.concat([this.received, chunk]) : chunk);
    const end = bytes.indexOf('\r\n\r\n');
    if (end < 0) return;
    const head = bytes.toString('latin1', 0, end);
    const body = bytes.subarray(end + 4);
    if (body.length < Number(/content-length: (\d+)/i.exec(head)?.[1] ?? 0)) return;
    this.received = undefined;
    const status = Number(head.slice(9, 12));
    if (status < 300) this.pending?.resolve({ status, head, body });
    else this.pending?.reject(new Error(`${status}: ${body.toString()}`));
  }
}

export function jsonOf<T>({ body }: Answer): T {
  return JSON.parse(body.toString()) as T;
}

export function tokenOf({ head }: Answer): string {
  return /consistency-token: (\S+)/i.exec(head)?.[1] ?? '';
}

export async function withConnections<T>(
  url: string,
  count: number,
  work: (connections: Connection[]) => Promise<T>,
): Promise<T> {
  const connections = Array.from({ length: count }, () => new Connection(url));
  return work(connections).finally(() => connections.forEach((connection) => connection.close()));
}

export function request(url: string, ...args: Parameters<Connection['send']>): Promise<Answer> {
  return withConnections(url, 1, ([connection]) => connection!.send(...args));
}
