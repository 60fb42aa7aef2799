import iconv from 'iconv-lite';
import { unreadable } from '../limits.js';
import { countOf } from '../values.js';
import { ENCODING_ADVICE } from './encoding.js';

/** Takes no chunk at the end, and gives `undefined` for bytes that are not in the encoding. */
type Decoder = (chunk?: Buffer) => string | undefined;

/** Text without its byte-order mark. Bytes that are not in the encoding end it with an error, never with U+FFFD. */
export async function* decode(
  chunks: AsyncIterable<Buffer>,
  encoding: string,
  advice = ENCODING_ADVICE,
): AsyncGenerator<string> {
  const decoder = /^utf-(8|16[lb]e)$/.test(encoding) ? unicodeDecoder(encoding) : codePageDecoder(encoding);
  let line = 1;
  for await (const chunk of chunks) {
    const text = decoder(chunk);
    if (text === undefined) {
      // The chunk may start inside a character, which is not the fault.
      const [before = ''] = iconv
        .decode(chunk, encoding)
        .replace(/^\ufffd+/, '')
        .split('\ufffd', 1);
      throw unreadable(`The file is not valid ${encoding.toUpperCase()}. ${advice}`, line + countOf('\n', before));
    }
    line += countOf('\n', text);
    if (text) yield text;
  }
  const rest = decoder();
  if (rest === undefined)
    throw unreadable(`The file is cut short, or is not ${encoding.toUpperCase()}. ${advice}`, line);
  if (rest) yield rest;
}

function unicodeDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk) => {
    try {
      return decoder.decode(chunk, { stream: chunk !== undefined });
    } catch {
      return undefined;
    }
  };
}

/** Not TextDecoder, which in some versions of Node reads windows-1252 as ISO-8859-1. */
function codePageDecoder(encoding: string): Decoder {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  return (chunk) => {
    const text = (chunk ? decoder.write(chunk) : decoder.end()) ?? '';
    return text.includes('\ufffd') ? undefined : text;
  };
}
