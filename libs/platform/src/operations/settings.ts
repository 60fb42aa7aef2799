import { z } from 'zod';
import { setting } from '../settings/setting.js';

export const operationsSettings = {
  logLevel: setting(
    'level',
    z.enum(['debug', 'info', 'warn', 'error', 'silent']).default('info'),
    'the least level to log',
  ),
};
