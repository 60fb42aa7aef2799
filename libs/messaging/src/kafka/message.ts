export interface Message {
  topic: string;
  partition: number;
  offset: string;
  /** In milliseconds since 1970. */
  timestamp: number;
  key: Buffer | null;
  /** `null` is a tombstone. */
  value: Buffer | null;
  headers: Record<string, Buffer | Buffer[]>;
}

export interface OutgoingMessage {
  key?: Buffer | string | null;
  value: Buffer | string | null;
  headers?: Record<string, Buffer | string | (Buffer | string)[]>;
  /** Without it, the key chooses as it does for the Java client. */
  partition?: number;
}

/** Gets messages in the order of each partition. Resolves once they are durable; if it rejects, they come again. */
export type MessageHandler = (messages: Message[]) => Promise<void>;

/** A record's lengths, offset and time, at most. */
const OVERHEAD_BYTES = 32;

export function sizeOf({ key, value, headers = {} }: OutgoingMessage): number {
  let bytes = OVERHEAD_BYTES + Buffer.byteLength(key ?? '') + Buffer.byteLength(value ?? '');
  for (const [name, values] of Object.entries(headers)) {
    for (const header of [values].flat()) bytes += name.length + Buffer.byteLength(header ?? '') + 8;
  }
  return bytes;
}
