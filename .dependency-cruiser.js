/** Which of our folders each folder may import. docs/architecture.md gives the reasons. */
const mayImport = {
  'apps/entities': ['libs'],
  'apps/translations': ['libs'],
  'apps/projector': ['libs'],
  'apps/query': ['libs'],
  'apps/standalone': ['apps', 'libs'],
  'apps/console': ['libs/contracts', 'libs/client'],
  'libs/locales': [],
  'libs/contracts': ['libs/locales'],
  'libs/event-store': ['libs/contracts', 'libs/messaging'],
  'libs/messaging': ['libs/contracts'],
  'libs/read-model': ['libs/contracts', 'libs/locales'],
  'libs/exchange': ['libs/contracts', 'libs/locales'],
  'libs/platform': ['libs/contracts'],
  'libs/client': ['libs/contracts', 'libs/locales'],
};

const pure = [
  '^libs/(locales|contracts|exchange|read-model)/',
  '^apps/entities/src/(type/type|entity/entity|entity/validate-entity)\\.ts$',
  '^apps/translations/src/(translation/translation|translation/decide-translation|translation/edit-texts|locales/locales)\\.ts$',
  '^apps/translations/src/imports/(address-unit|plan-translation|mangled-ids|report)\\.ts$',
];

export default {
  forbidden: [
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `imports-of-${folder.replace('/', '-')}`,
      severity: 'error',
      from: { path: `^${folder}/` },
      to: { path: '^(apps|libs)/', pathNot: `^(${[folder, ...allowed].join('|')})/` },
    })),
    {
      name: 'domain-is-free-of-nest-and-sql',
      severity: 'error',
      from: { path: pure },
      to: { path: 'node_modules/(@nestjs|pg|@types/pg|typeorm|fastify|kafkajs)/|^libs/platform/' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    { name: 'no-unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$|^(apps|libs)/[^/]+/(dist/|build\\.js)' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['source', 'import', 'node', 'default', 'types'],
    },
  },
};
