import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { type Api, ok } from './api.js';
import { eventually } from './wait.js';

type Query = Record<string, string | boolean>;

export function startImport(api: Api, file: Buffer | string, query: Query = {}, headers = {}) {
  const search = new URLSearchParams(query as Record<string, string>);
  return api.post(`/v1/imports?${search}`, Buffer.from(file), {
    'content-type': 'application/octet-stream',
    ...headers,
  });
}

/** Waits for a job to end, and returns it with all its notes. */
export async function finished(api: Api, id: string) {
  const job = await eventually(async () => {
    const job = ok(await api.get(`/v1/imports/${id}`));
    return job.state !== 'running' && job;
  }, 100_000);
  for (let cursor = job.report.nextCursor; cursor;) {
    const { report } = ok(await api.get(`/v1/imports/${id}`, { cursor }));
    job.report.notes.push(...report.notes);
    cursor = report.nextCursor;
  }
  return job;
}

/** Imports a file that must be readable, and returns the report. */
export async function importFile(api: Api, file: Buffer | string, query?: Query) {
  const job = await finished(api, ok(await startImport(api, file, query)).id);
  if (job.state !== 'done') throw new Error(`The import failed: ${JSON.stringify(job.error)}`);
  return job.report;
}

/** Edits the text of an export in any format, as a translator's tool would. Each edit must find its place. */
export async function edited(file: Buffer, ...edits: [from: string | RegExp, to: string][]): Promise<Buffer> {
  const unused = new Set(edits);
  const edit = (bytes: Buffer) => {
    let text = bytes.toString();
    for (const step of edits) {
      const before = text;
      text = text.replaceAll(...step);
      if (text !== before) unused.delete(step);
    }
    return Buffer.from(text);
  };
  const result = file.subarray(0, 2).toString() === 'PK' ? await editZip(file, edit) : edit(file);
  if (unused.size > 0) throw new Error(`The file does not hold ${[...unused].map(([from]) => from)}.`);
  return result;
}

async function editZip(file: Buffer, edit: (bytes: Buffer) => Buffer): Promise<Buffer> {
  const source = await yauzl.fromBufferPromise(file);
  const target = new yazl.ZipFile();
  for await (const entry of source.eachEntry()) {
    const bytes = await buffer(await source.openReadStreamPromise(entry));
    target.addBuffer(/sheet\d+\.xml|sharedStrings/.test(entry.fileName) ? edit(bytes) : bytes, entry.fileName);
  }
  target.end();
  return buffer(target.outputStream);
}
