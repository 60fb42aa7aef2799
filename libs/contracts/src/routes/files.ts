import { z } from 'zod';
import { Cursor } from '../schemas/common.js';
import { ExportQuery, ImportJob, ImportQuery } from '../schemas/files.js';
import { TypeParams } from './params.js';
import type { Route } from './route.js';

export const fileRoutes = {
  exportFile: {
    method: 'GET',
    path: '/v1/exports/{type}',
    summary: 'Export a work list as a file',
    permission: 'translate',
    kind: 'projected',
    params: TypeParams,
    query: ExportQuery,
    response: [
      'application/xliff+xml',
      'text/csv',
      'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
      'text/x-gettext-translation',
    ],
  },
  startImport: {
    method: 'POST',
    path: '/v1/imports',
    summary: 'Start importing a translated file',
    description: 'The body is an XLIFF, CSV, XLSX or PO file. `Location` names the job that imports it.',
    permission: 'translate',
    kind: 'batch',
    query: ImportQuery,
    upload: true,
    response: ImportJob,
    statuses: [202],
  },
  getImport: {
    method: 'GET',
    path: '/v1/imports/{job}',
    summary: "Read an import's progress and report",
    description: 'A job that has ended answers with the `Consistency-Token` of all that it wrote.',
    permission: 'translate',
    kind: 'stored',
    params: z.object({ job: z.string().max(64) }),
    query: z.object({ cursor: Cursor }),
    response: ImportJob,
  },
} as const satisfies Record<string, Route>;
