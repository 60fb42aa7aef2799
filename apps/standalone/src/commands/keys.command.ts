import { type Command, Option } from 'commander';
import { z } from 'zod';
import { Name, parse, ROLES, Tag } from '#contracts';
import {
  createKey,
  type Database,
  keysSchema,
  listKeys,
  readSettings,
  revokeKey,
  SetupError,
  storageSettings,
  type StoredKey,
} from '#platform';
import { usesEmbedded, withStorage } from '../storage/storage.js';
import { withSettings } from './options.js';

type Flags = Record<string, unknown>;

const NewKey = z.object({
  name: z.string().regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}_.@+-]{0,99}$/u, 'expected up to 100 letters, digits and _.@+-'),
  role: z.enum(ROLES),
  types: z.array(Name).optional(),
  locales: z.array(Tag).optional(),
});

export function register(program: Command): void {
  const keys = program.command('keys').description('create, list and revoke API keys; the services may keep running');

  const create = keys
    .command('create')
    .description('print a new key, once; the first one turns access control on for good')
    .argument('<name>', 'who has it; recorded with everything that they write')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
    .option('--types <type,…>', 'only these types', addToList)
    .option('--locales <locale,…>', 'only these locales, and their regional forms', addToList);
  withSettings(create, storageSettings).action(async (name: string, flags: Flags) => {
    const caller = parse(NewKey, { name, role: flags.role, types: flags.types, locales: flags.locales });
    console.log(await withKeys(flags, true, (database) => createKey(database, caller)));
    console.error('Keep this key: it cannot be shown again. Send it as Authorization: Bearer <key>.');
  });

  const list = keys.command('list').description('list the keys, revoked ones too').option('--json', 'print JSON');
  withSettings(list, storageSettings).action(async (flags: Flags) => {
    const stored = await withKeys(flags, false, listKeys);
    console.log(flags.json ? JSON.stringify(stored.map(present), null, 2) : tabulate(stored));
  });

  const revoke = keys.command('revoke').description('make a key stop working').argument('<name>');
  withSettings(revoke, storageSettings).action(async (name: string, flags: Flags) => {
    if (!(await withKeys(flags, false, (database) => revokeKey(database, name)))) {
      throw new SetupError(`No key in use is named ${name}. \`phrasebook keys list\` shows them.`);
    }
    console.log(`Revoked ${name}. The services refuse it within 2 seconds.`);
  });
}

function addToList(list: string, before: string[] = []): string[] {
  return [...before, ...list.split(',').map((item) => item.trim())];
}

function withKeys<T>(flags: Flags, create: boolean, work: (database: Database) => Promise<T>): Promise<T> {
  const given = readSettings(flags);
  const databaseUrl = given.keysDatabaseUrl ?? given.databaseUrl;
  if (!databaseUrl && !usesEmbedded(given)) {
    throw new SetupError('Say where the keys are kept: give this command and every service --keys-database-url.');
  }
  return withStorage({ ...given, databaseUrl }, { create }, async (storage) => work(await storage.open(keysSchema)));
}

function present({ name, role, types, locales, created_at, revoked_at }: StoredKey): object {
  return { name, role, types, locales, createdAt: created_at, revokedAt: revoked_at };
}

function tabulate(keys: StoredKey[]): string {
  if (keys.length === 0) return 'There are no keys.';
  const day = (time: Date | null): string => time?.toISOString().slice(0, 10) ?? '';
  const head = ['NAME', 'ROLE', 'TYPES', 'LOCALES', 'CREATED', 'REVOKED'];
  const rows = keys.map(({ name, role, types, locales, created_at, revoked_at }) => {
    return [name, role, types?.join() ?? 'all', locales?.join() ?? 'all', day(created_at), day(revoked_at)];
  });
  const widths = head.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]!.length)));
  const line = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column]!)).join('  ');
  return [head, ...rows].map((row) => line(row).trimEnd()).join('\n');
}
