import type { Command } from 'commander';
import type { PhrasebookClient } from '#client';
import { type ImportJob, type ImportQuery, LIMITS, Name, Problem, Tag } from '#contracts';
import { SetupError } from '#platform/errors';
import { encodingOption, parsedBy } from '../terminal/flags.js';
import { count, INCOMPLETE } from '../terminal/output.js';
import { withProgress } from '../terminal/progress.js';
import { sayReport, sayReportAsJson } from '../transfer/import-report.js';
import { blobOf } from '../transfer/local-file.js';
import { type RemoteFlags, waitForViews, withClient, withRemoteFlags } from '../transfer/remote.js';

type Flags = RemoteFlags & Partial<ImportQuery>;

/** The job outlives a restart of the server, so the wait for it should too. */
const THROUGH_A_RESTART = { retries: 100, timeoutMs: 120_000 };

export function register(program: Command): void {
  const command = program
    .command('import')
    .description('import a translated XLIFF, CSV, XLSX or PO file')
    .argument('<file>', 'the file; - is standard input')
    .option('--type <type>', 'needed only if the file does not say', parsedBy(Name))
    .option('--locale <tag>', 'needed only if the file does not say', parsedBy(Tag))
    .option('--dry-run', 'report what would happen, and change nothing')
    .option('--draft', 'store the texts as drafts')
    .option('--overwrite', 'replace text that was changed after the export, too')
    .addOption(encodingOption());
  withRemoteFlags(command)
    .addHelpText(
      'after',
      `\nExits with ${INCOMPLETE} if a unit was refused or in conflict, and with 1 if the import failed.`,
    )
    .action((path: string, flags: Flags) => withClient(flags, (client) => importFile(client, path, flags)));
}

async function importFile(client: PhrasebookClient, path: string, { url, key, json, ...query }: Flags): Promise<void> {
  const file = await blobOf(path);
  if (file.size === 0) throw new SetupError(`${path} is empty.`);
  if (file.size > LIMITS.fileBytes) throw new SetupError(`${path} is larger than ${LIMITS.fileBytes / 2 ** 20} MiB.`);

  const { id } = await withProgress('Uploading', undefined, () => client.startImport(file, query));
  const job = await follow(client, id);
  const { applied, refused, conflicts } = job.report;
  if (refused + conflicts > 0) process.exitCode = INCOMPLETE;
  if (json) await sayReportAsJson(client, job);
  else if (!job.error || applied > 0) await sayReport(client, job, path);
  if (job.error) throw Problem.from(job.error);
  if (applied > 0 && !job.dryRun) await waitForViews(client);
}

function follow(client: PhrasebookClient, id: string): Promise<ImportJob> {
  return withProgress('Importing', 1, async (bar) => {
    const onProgress = ({ progress, report }: ImportJob): void => bar.advance(progress, count(report.units, 'unit'));
    try {
      return await client.waitForImport(id, { ...THROUGH_A_RESTART, onProgress });
    } catch (error) {
      if (!(error instanceof Problem && error.code === 'unavailable')) throw error;
      throw new SetupError(`${error.message} The import goes on once it is back: see /v1/imports/${id}.`);
    }
  });
}
