import { FILE_LIMITS, unitTooLong } from '../limits.js';

export interface Line {
  line: number;
  text: string;
}

export const LINE_BREAK = /\r\n|\n|\r/g;

export async function* linesOf(chunks: AsyncIterable<string>): AsyncGenerator<Line[]> {
  let line = 1;
  let rest = '';
  let afterReturn = false;
  for await (const chunk of chunks) {
    const texts = chunk.slice(afterReturn && chunk.startsWith('\n') ? 1 : 0).split(LINE_BREAK);
    afterReturn = chunk.endsWith('\r');
    texts[0] = rest + texts[0];
    rest = texts.pop()!;
    yield texts.map((text) => ({ line: line++, text }));
    if (rest.length > FILE_LIMITS.unitLength) throw unitTooLong(line);
  }
  if (rest) yield [{ line, text: rest }];
}
