import type { Command } from 'commander';
import { flagOf, type Setting } from '#platform';

/** Gives a command a flag for each setting. Pass its parsed options to `readSettings`. */
export function withSettings(command: Command, settings: Record<string, Setting>): Command {
  for (const [key, { value, schema, description }] of Object.entries(settings)) {
    const fallback: unknown = value && schema.safeParse(undefined).data;
    const help = fallback === undefined ? description : `${description} (default: ${String(fallback)})`;
    command.option(value ? `${flagOf(key)} <${value}>` : flagOf(key), help);
  }
  return command.addHelpText(
    'after',
    '\nEach setting is also a variable: --data-dir is PHRASEBOOK_DATA_DIR, and so on.',
  );
}
