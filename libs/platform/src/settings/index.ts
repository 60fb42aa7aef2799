import type { z } from 'zod';
import { accessSettings } from '../access/settings.js';
import { SetupError } from '../errors.js';
import { grpcSettings } from '../grpc/settings.js';
import { operationsSettings } from '../operations/settings.js';
import { serverSettings, storageSettings } from './core.js';
import { intakeSettings } from './intake.js';
import { kafkaFaults, kafkaSettings } from './kafka.js';
import type { Setting, ValuesOf } from './setting.js';

export { kafkaSettings, type Setting, storageSettings };

export const allSettings = {
  ...serverSettings,
  ...storageSettings,
  ...grpcSettings,
  ...kafkaSettings,
  ...intakeSettings,
  ...accessSettings,
  ...operationsSettings,
};

export type Settings = ValuesOf<typeof allSettings>;

/** The injection token of the Settings. */
export const SETTINGS = Symbol('Settings');

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

export function variableOf(key: string): string {
  return `PHRASEBOOK_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

/** Validates every setting. A flag wins over its variable, and an empty variable counts as unset. */
export function readSettings(
  flags: Record<string, unknown> = {},
  environment: NodeJS.ProcessEnv = process.env,
): Settings {
  const faults: string[] = [];
  const read = (key: string, schema: z.ZodType): unknown => {
    const flag = flags[key];
    const result = schema.safeParse(flag === undefined ? environment[variableOf(key)] || undefined : String(flag));
    // The value is left out of the message, because it may hold a password.
    if (!result.success)
      faults.push(`${flag === undefined ? variableOf(key) : flagOf(key)}: ${result.error.issues[0]?.message}`);
    return result.data;
  };
  const settings = Object.fromEntries(Object.entries(allSettings).map(([key, { schema }]) => [key, read(key, schema)]));
  if (faults.length === 0) faults.push(...kafkaFaults(settings as Settings));
  if (faults.length > 0) throw new SetupError(faults.join('; '));
  return settings as Settings;
}
