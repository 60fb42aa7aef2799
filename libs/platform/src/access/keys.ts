import { hash, randomBytes } from 'node:crypto';
import { ANONYMOUS, type Caller, type Role } from '#contracts';
import type { Sql } from '../database/connection.js';
import type { OwnedSchema } from '../database/migrate.js';
import { SetupError } from '../errors.js';

/** Only the `keys` and `restore` commands write here. The services read it. */
export const keysSchema: OwnedSchema = {
  name: 'phrasebook_keys',
  urlSetting: 'keysDatabaseUrl',
  migrations: new URL('migrations/', import.meta.url),
};

export const KEY_SHAPE = /^pb_[\w-]{43}$/;

/** Whoever shows the key of the `--admin-key` setting. */
export const ADMIN: Caller = { name: 'admin-key', role: 'admin' };

export interface StoredKey {
  sha256: string;
  name: string;
  role: Role;
  types: string[] | null;
  locales: string[] | null;
  created_at: Date;
  revoked_at: Date | null;
}

/** A key has 256 random bits, so there is nothing to guess, and a slow hash would add nothing. */
export function digestOf(secret: string): string {
  return hash('sha256', secret);
}

/** Returns the key, which is stored nowhere. */
export async function createKey(sql: Sql, { name, role, types, locales }: Caller): Promise<string> {
  if (name === ADMIN.name || name === ANONYMOUS.name) throw new SetupError(`The name ${name} is reserved.`);
  const key = `pb_${randomBytes(32).toString('base64url')}`;
  const created = await sql.query(
    `insert into keys (sha256, name, role, types, locales) values ($1, $2, $3, $4, $5) on conflict do nothing returning 1`,
    [digestOf(key), name, role, types, locales],
  );
  if (created.length === 0) throw new SetupError(`There is a key named ${name}. Revoke it, or choose another name.`);
  return key;
}

export function listKeys(sql: Sql): Promise<StoredKey[]> {
  return sql.query('select * from keys order by created_at, name');
}

/** Returns whether there was such a key. */
export async function revokeKey(sql: Sql, name: string): Promise<boolean> {
  const statement = 'update keys set revoked_at = now() where name = $1 and revoked_at is null returning 1';
  return (await sql.query(statement, [name])).length > 0;
}
