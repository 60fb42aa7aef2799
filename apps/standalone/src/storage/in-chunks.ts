const MAX_ITEMS = 500;
const MAX_SIZE = 4_000_000;

/** Groups items for one statement each. Their number and their size are both bounded, since one may be a megabyte. */
export async function* inChunks<T>(items: AsyncIterable<T>, sizeOf: (item: T) => number): AsyncGenerator<T[]> {
  let chunk: T[] = [];
  let size = 0;
  for await (const item of items) {
    size += sizeOf(item);
    if (chunk.push(item) < MAX_ITEMS && size < MAX_SIZE) continue;
    yield chunk;
    [chunk, size] = [[], 0];
  }
  if (chunk.length > 0) yield chunk;
}
