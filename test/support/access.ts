import pg from 'pg';
import type { Caller } from '#contracts';
import { createKey } from '../../libs/platform/src/access/keys.js';
import { run } from './process.js';

export const bearer = (credential: string) => ({ authorization: `Bearer ${credential}` });

/** Runs `phrasebook keys …` on a database, and returns what it printed. */
export async function keys(databaseUrl: string, ...args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run(['keys', ...args, '--database-url', databaseUrl]);
  if (code !== 0) throw new Error(stderr);
  return stdout.trim();
}

/** Makes a key without starting a process. A `keys` command must have run on the database before. */
export async function quickKey(databaseUrl: string, caller: Caller): Promise<string> {
  const client = new pg.Client({ connectionString: databaseUrl, options: '-c search_path=phrasebook_keys' });
  await client.connect();
  const query = async (text: string, values?: unknown[]) => (await client.query(text, values)).rows;
  return createKey({ query, prepared: query }, caller).finally(() => client.end());
}
