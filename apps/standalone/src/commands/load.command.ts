import { type Command, Option } from 'commander';
import type { PhrasebookClient } from '#client';
import { Name, Tag } from '#contracts';
import { DATE_ORDERS, DECIMAL_MARKS, type RandomAccessFile } from '#exchange';
import { CatalogueLoader } from '../load/catalogue-loader.js';
import { sayOutcome, sayPlan } from '../load/describe.js';
import { type LoadOptions, planLoad } from '../load/plan-load.js';
import { encodingOption, parsedBy } from '../terminal/flags.js';
import { INCOMPLETE, say, sayJson } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { withFile } from '../transfer/local-file.js';
import { type RemoteFlags, waitForViews, withClient, withRemoteFlags } from '../transfer/remote.js';

type Flags = RemoteFlags & LoadOptions & { dryRun?: boolean };

export function register(program: Command): void {
  const command = program
    .command('load')
    .description('turn a CSV, XLSX or JSON Lines catalogue into a type, entities and translations')
    .argument('<file>', 'with columns such as id, name:en, name:de and price; - is standard input')
    .requiredOption('--type <type>', 'the type to create or add to', parsedBy(Name))
    .option(
      '--source-locale <tag>',
      'the language of the source text (default: the first column of text)',
      parsedBy(Tag),
    )
    .option('--id-column <name>', 'the column of ids (default: id)')
    .option('--sheet <name>', 'the sheet of a workbook')
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(DECIMAL_MARKS))
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2024').choices(DATE_ORDERS))
    .addOption(encodingOption())
    .option('--dry-run', 'show how the columns are understood, and change nothing');
  withRemoteFlags(command)
    .addHelpText(
      'after',
      `\nExits with ${INCOMPLETE} if a row was refused, and with 1 if the file could not be loaded.`,
    )
    .action((path: string, flags: Flags) =>
      withFile(path, (file) => withClient(flags, (client) => load(client, file, path, flags))),
    );
}

async function load(client: PhrasebookClient, file: RandomAccessFile, path: string, flags: Flags): Promise<void> {
  const { url, key, json, dryRun = false, ...options } = flags;
  const plan = await withProgress('Reading', 1, (bar) =>
    planLoad(client, file, { ...options, onProgress: (fraction) => bar.advance(fraction) }),
  );
  const { type, definition, sourceLocale, catalogue } = plan;
  const { format, count: rows, locales, notes: remarks } = catalogue;
  const inferred = { type, dryRun, format, rows, definition, sourceLocale, locales, remarks };
  if (!json) await sayPlan(plan);
  if (dryRun) return json ? sayJson(inferred) : say('This was a dry run.');

  const loader = new CatalogueLoader(client, plan);
  const outcome = await withProgress('Loading', rows, (bar) => loader.load((done) => bar.advance(done)));
  if (outcome.entities.refused + outcome.translations.refused > 0) process.exitCode = INCOMPLETE;
  await waitForViews(client);
  if (json) return sayJson({ ...inferred, ...outcome });
  await sayOutcome(outcome, path);
  await say(
    `Try: curl '${new URL(`v1/views/${type}?locale=${locales[0] ?? sourceLocale}&limit=3`, url.replace(/\/*$/, '/'))}'`,
  );
}
