import type { Permission, Route } from '#contracts';

export type Rule = Permission | 'public';

/** What is served beside the contract: probes, the API reference, and the console's files, which hold no content. */
const PUBLIC = [
  /^\/health\/(live|ready)$/,
  /^\/(openapi\.json|docs(\/.*)?)$/,
  /^\/(files|favicon\.\w+|(translate|entity|preview|settings|assets)(\/.*)?)?$/,
];

/** Who may call a route that the server has, given its pattern. `undefined` means that nobody has decided. */
export function ruleOf(url: string, route: Route | undefined, publicMetrics = false): Rule | undefined {
  if (route) return route.permission;
  if (url === '/metrics') return publicMetrics ? 'public' : 'read';
  return PUBLIC.some((pattern) => pattern.test(url)) ? 'public' : undefined;
}
