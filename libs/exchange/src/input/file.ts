import { open } from 'node:fs/promises';
import { unreadable } from '../limits.js';

/** Bytes that can be read in any order, as a zip must be. */
export interface RandomAccessFile {
  size: number;
  /** The bytes from `start` up to but not including `end`, which is at most `size`. */
  read(start: number, end: number): Promise<Buffer>;
}

export interface OpenFile extends RandomAccessFile {
  close(): Promise<void>;
}

export function fileOf(content: Buffer | string): RandomAccessFile {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  return { size: bytes.length, read: (start, end) => Promise.resolve(bytes.subarray(start, end)) };
}

/** A pipe cannot be read twice, so it is held in memory. */
export async function openFile(path: string): Promise<OpenFile> {
  const handle = await open(path);
  const close = (): Promise<void> => handle.close();
  try {
    const stats = await handle.stat();
    if (stats.isDirectory()) throw unreadable(`${path} is a folder, not a file.`);
    if (!stats.isFile()) return { ...fileOf(await handle.readFile()), close };
    const read = async (start: number, end: number): Promise<Buffer> => {
      const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
      if (bytesRead < end - start) throw unreadable(`${path} changed while it was being read.`);
      return buffer;
    };
    return { size: stats.size, read, close };
  } catch (error) {
    await close();
    throw error;
  }
}

const CHUNK_BYTES = 64 * 1024;

export function headOf(file: RandomAccessFile): Promise<Buffer> {
  return file.read(0, Math.min(file.size, CHUNK_BYTES));
}

export async function* chunksOf(file: RandomAccessFile, start = 0, end = file.size): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) yield await file.read(at, Math.min(end, at + CHUNK_BYTES));
}

/** How much of a file has been read. The reader of each format says what there is to read. */
export class Progress {
  done = 0;
  total = 0;

  get fraction(): number {
    return this.total === 0 ? 0 : Math.min(1, this.done / this.total);
  }

  async *count(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.done += chunk.length;
      yield chunk;
    }
  }
}
