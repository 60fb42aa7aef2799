import { isUtf8 } from 'node:buffer';
import { once } from 'node:events';
import { type Command, Option } from 'commander';
import type { Source } from '#contracts';
import { entitiesSchema } from '#entities';
import { type DeadLetter, type DeadLetterChoice, DeadLetters } from '#messaging';
import { readSettings, SetupError, storageSettings } from '#platform';
import { translationsSchema } from '#translations';
import { withStorage } from '../storage/storage.js';
import { withSettings } from './options.js';

const SCHEMAS = { entities: entitiesSchema, translations: translationsSchema };
const SERVICES = Object.keys(SCHEMAS) as Source[];

type Flags = Partial<{ service: Source; topic: string; code: string; json: true; all: true; force: true }>;
type Work = (letters: DeadLetters, choice: DeadLetterChoice, service: Source) => Promise<number>;

export function register(program: Command): void {
  const group = program.command('dead-letters').description('list, replay or discard the messages that intake refused');
  const add = (name: string, description: string): Command =>
    withSettings(
      group
        .command(name)
        .description(description)
        .argument('[origins...]', 'only these, each as topic:partition:offset')
        .addOption(new Option('--service <name>', 'only those of one service').choices(SERVICES))
        .option('--topic <name>', 'only those from this topic')
        .option('--code <code>', 'only those refused with this code, such as type_not_found'),
      storageSettings,
    );

  add('list', 'show them, with the reason for each')
    .option('--json', 'one JSON object a line, with the key and the value')
    .action(async (origins: string[], flags: Flags) => {
      const count = await inServices(origins, flags, (...chosen) => print(flags, ...chosen));
      if (count === 0) console.error('There are no such dead letters.');
    });

  add('replay', 'give them to the services again')
    .option('--force', 'even where that undoes a later write')
    .action(async (origins: string[], flags: Flags) => {
      const count = await inServices(origins, flags, (letters, choice) => letters.replay(choice, flags.force ?? false));
      console.log(`Replaying ${counted(count)}. Any that are refused again come back to the list.`);
    });

  add('discard', 'take them off the list; the dead-letter topic keeps its copy')
    .option('--all', 'every one')
    .action(async (origins: string[], flags: Flags) => {
      if (!(flags.all ?? flags.topic ?? flags.code ?? origins[0])) {
        throw new SetupError('Say which to discard: origins, --topic, --code or --all.');
      }
      console.log(
        `Discarded ${counted(await inServices(origins, flags, (letters, choice) => letters.discard(choice)))}.`,
      );
    });
}

function inServices(origins: string[], { service, topic, code, ...flags }: Flags, work: Work): Promise<number> {
  const malformed = origins.find((origin) => !/^[\w.-]+:\d+:\d+$/.test(origin));
  if (malformed !== undefined) throw new SetupError(`"${malformed}" is not an origin, such as shop.products:0:42.`);
  return withStorage(readSettings(flags), { create: false }, async (storage) => {
    let count = 0;
    for (const name of service ? [service] : SERVICES) {
      count += await work(new DeadLetters(await storage.open(SCHEMAS[name])), { origins, topic, code }, name);
    }
    return count;
  });
}

async function print(
  { json }: Flags,
  letters: DeadLetters,
  choice: DeadLetterChoice,
  service: Source,
): Promise<number> {
  let count = 0;
  for await (const letter of letters.list(choice)) {
    const { failedAt, origin, code, reason } = letter;
    const line = json ? toJson(letter, service) : [failedAt.toISOString(), origin, code, reason].join('  ');
    // A reader such as `head` may have had enough.
    if (!process.stdout.write(`${line}\n`) && !(await once(process.stdout, 'drain').catch(() => false))) break;
    count++;
  }
  return count;
}

function toJson({ key, value, ...letter }: DeadLetter, service: Source): string {
  const show = (name: string, bytes: Buffer | null): object =>
    bytes && !isUtf8(bytes) ? { [`${name}Base64`]: bytes.toString('base64') } : { [name]: bytes?.toString() ?? null };
  return JSON.stringify({ service, ...letter, ...show('key', key), ...show('value', value) });
}

function counted(count: number): string {
  return `${count} dead letter${count === 1 ? '' : 's'}`;
}
