import { z } from 'zod';
import { setting, wholeNumber } from './setting.js';

const WEEK_S = 7 * 24 * 3600;

export const intakeSettings = {
  intakeMapping: setting('file', z.string().optional(), "read other services' topics, as this YAML or JSON file says"),
  intakeWait: setting(
    'seconds',
    wholeNumber(1, WEEK_S).default(3600),
    'how long a translation from Kafka waits for its entity',
  ),
};
