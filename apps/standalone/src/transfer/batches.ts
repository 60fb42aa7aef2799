import { type BatchAnswer, type BatchResult, LIMITS } from '#contracts';

/** Well under the limit of a body, so that one more item of any valid size fits. */
const BATCH_BYTES = LIMITS.bodyBytes / 4;

/** Sends any number of items, of any size, in as many requests as they need. The results are in their order. */
export async function inBatches<Item>(
  items: Item[],
  send: (batch: Item[]) => Promise<BatchAnswer>,
): Promise<BatchResult[]> {
  const results: BatchResult[] = [];
  let [start, bytes] = [0, 0];
  for (const [index, item] of items.entries()) {
    bytes += Buffer.byteLength(JSON.stringify(item));
    const end = index + 1;
    if (end < items.length && end - start < LIMITS.batchItems && bytes < BATCH_BYTES) continue;
    results.push(...(await send(items.slice(start, end))).results);
    [start, bytes] = [end, 0];
  }
  return results;
}
