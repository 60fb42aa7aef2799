import { BlockList, isIP } from 'node:net';
import { Problem, quote } from '#contracts';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  if (host === '127.0.0.1' || /^(.+\.)?localhost$/i.test(host)) return true;
  const address = host.replace(/^\[(.*)\]$/, '$1');
  return isIP(address) !== 0 && LOOPBACK.check(address, isIP(address) === 6 ? 'ipv6' : 'ipv4');
}

/**
 * Any web page can make its visitor's browser call a loopback port: directly, which shows in `Origin`, or by pointing
 * its own name at 127.0.0.1, which shows in `Host`.
 */
export function refuseForeign({ host = '', origin }: { host?: string | undefined; origin?: string | undefined }): void {
  if (!isLoopback(host.replace(/:\d+$/, ''))) {
    throw new Problem(
      'foreign_host',
      `This server listens on loopback, and does not answer to the host ${quote(host)}.`,
    );
  }
  if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
    throw new Problem('foreign_origin', `This server does not answer pages from the origin ${quote(origin)}.`);
  }
}
