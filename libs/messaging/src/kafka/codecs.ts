import { createRequire } from 'node:module';
import { decompress as unzstd } from 'fzstd';

// Neither package has type declarations.
const require = createRequire(import.meta.url);
const snappy = require('snappyjs') as { uncompress(block: Buffer): Buffer };
const lz4 = require('lz4js') as { decompress(frame: Buffer): Uint8Array };

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
/** The magic, and two version numbers. */
const XERIAL_HEADER_BYTES = 16;

/** librdkafka sends one bare block. Java's client sends a header, then blocks that each start with their length. */
function unsnappy(data: Buffer): Buffer {
  if (!data.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return snappy.uncompress(data);
  const blocks: Buffer[] = [];
  for (let start = XERIAL_HEADER_BYTES; start < data.length;) {
    const end = start + 4 + data.readUInt32BE(start);
    blocks.push(snappy.uncompress(data.subarray(start + 4, end)));
    start = end;
  }
  return Buffer.concat(blocks);
}

const toBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** The codecs that kafkajs lacks, under its names for them. We only ever read them. */
export const DECOMPRESSORS = {
  Snappy: unsnappy,
  LZ4: (data: Buffer): Buffer => toBuffer(lz4.decompress(data)),
  ZSTD: (data: Buffer): Buffer => toBuffer(unzstd(data)),
};
