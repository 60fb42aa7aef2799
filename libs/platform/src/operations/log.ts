import pino from 'pino';

export type Logger = pino.Logger;

/** The injection token of the Logger. */
export const LOGGER = Symbol('Logger');

/** JSON lines on standard error. */
export function createLogger(service: string, level: string): Logger {
  return pino(
    {
      level,
      base: { service },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      // Database errors quote rows in their other properties, and content stays out of logs.
      serializers: { err: ({ name, message, code, stack }: NodeJS.ErrnoException) => ({ name, message, code, stack }) },
    },
    pino.destination(2),
  );
}
