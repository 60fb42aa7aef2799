import { z } from 'zod';
import { ROLES } from '../access.js';
import type { Route } from './route.js';

const names = z.array(z.string()).optional();

export const callerRoutes = {
  getCaller: {
    method: 'GET',
    path: '/v1/caller',
    summary: 'Say who the caller is, and what it may do',
    permission: 'read',
    kind: 'stored',
    response: z.object({ name: z.string(), role: z.enum(ROLES), types: names, locales: names }).meta({ id: 'Caller' }),
  },
} as const satisfies Record<string, Route>;
