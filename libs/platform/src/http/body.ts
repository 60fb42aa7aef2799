import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { Problem, quote } from '#contracts';

export const JSON_TYPE = /^application\/([\w.-]+\+)?json\b/i;

/** JSON routes get a parsed body. Upload routes get a stream, whatever the media type. */
export function installBodyParsers(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser(JSON_TYPE, { parseAs: 'buffer' }, async (request: FastifyRequest, bytes: Buffer) =>
    request.routeOptions.config.route?.upload
      ? Readable.from([bytes])
      : parseJson(bytes, request.headers['content-type']),
  );
  fastify.addContentTypeParser('*', (request, stream, done) => {
    const {
      'content-type': type = 'missing',
      'content-length': length,
      'transfer-encoding': chunked,
    } = request.headers;
    if (request.routeOptions.config.route?.upload) return done(null, stream);
    if (!chunked && !Number(length)) return done(null, undefined);
    done(
      new Problem('unsupported_media_type', `Send the header Content-Type: application/json. It is ${quote(type)}.`),
    );
  });
}

function parseJson(bytes: Buffer, contentType = ''): unknown {
  if (bytes.length === 0) return undefined;
  const text = decode(bytes, /;\s*charset\s*=\s*"?([^\s;"]+)/i.exec(contentType)?.[1] ?? 'utf-8');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Problem('unreadable', `The body is not JSON: ${(error as Error).message.toWellFormed()}.`);
  }
}

function decode(bytes: Buffer, charset: string): string {
  try {
    // Plain `utf-16` leaves the byte order to the mark.
    const label = /^utf-16$/i.test(charset) && bytes[0] === 0xfe ? 'utf-16be' : charset;
    const decoder = new TextDecoder(label, { fatal: true });
    // In one piece, some Node versions decode windows-1252 as Latin-1, which loses the euro sign.
    return decoder.encoding === 'utf-8'
      ? decoder.decode(bytes)
      : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError)
      throw new Problem('unsupported_media_type', `The charset ${quote(charset)} is not known.`);
    const hint = 'If it is in another encoding, name that: Content-Type: application/json; charset=iso-8859-1.';
    throw new Problem('unreadable', `The body is not valid ${charset.toUpperCase()}. ${hint}`);
  }
}
