import type { Command } from 'commander';
import { readSettings, storageSettings } from '#platform';
import { rebuild } from '../storage/rebuild.js';
import { withStorage } from '../storage/storage.js';
import { withSettings } from './options.js';

export function register(program: Command): void {
  const command = program
    .command('rebuild')
    .description('recreate the read database from the events; the services may keep running');
  withSettings(command, storageSettings).action((flags: Record<string, unknown>) =>
    withStorage(readSettings(flags), { create: false }, async (storage) => {
      const started = performance.now();
      const { streams, views } = await rebuild(storage);
      console.log(
        `Rebuilt ${views} views from ${streams} streams in ${((performance.now() - started) / 1000).toFixed(1)} s.`,
      );
    }),
  );
}
