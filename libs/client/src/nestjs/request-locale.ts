import type { ExecutionContext } from '@nestjs/common';
import { canonicalTag, negotiate, parseAcceptLanguage } from '#locales';
import { type LocaleInput, tagOf } from '../locale/context.js';

export interface LocaleOptions {
  /** The locale of a request that names none. */
  defaultLocale?: string | undefined;
  /** The application's languages. A request gets the best of them, instead of its first wish whatever that is. */
  locales?: readonly string[] | undefined;
  /** Asked first. It has the shape of a nestjs-i18n resolver's `resolve`, so one of those can be passed as it is. */
  resolver?: Resolve | { resolve: Resolve } | undefined;
  /** The query parameter, by default `locale`. `false` turns it off, as it does for the next two. */
  query?: string | false | undefined;
  /** The cookie, by default `locale`. */
  cookie?: string | false | undefined;
  /** The header, or the key in gRPC metadata, by default `accept-language`. */
  header?: string | false | undefined;
}

type Wish = LocaleInput | readonly LocaleInput[] | null | undefined;
type Resolve = (context: ExecutionContext) => Wish | Promise<Wish>;

interface HttpRequest {
  url?: string;
  headers?: Record<string, string | string[] | undefined>;
}

/** Works out a request's locale. A value that is no language tag is passed over: it is not worth failing for. */
export class RequestLocale {
  readonly default: string | undefined;
  /** The request headers that the answer depends on. */
  readonly vary: string[];
  private readonly locales: string[] | undefined;
  private readonly names;

  constructor(private readonly options: LocaleOptions) {
    const { defaultLocale, locales, query = 'locale', cookie = 'locale', header = 'accept-language' } = options;
    this.default = defaultLocale && tagOf(defaultLocale);
    this.locales = locales?.map(tagOf);
    this.names = { query, cookie, header: header && header.toLowerCase() };
    this.vary = [this.names.header || [], cookie ? 'cookie' : []].flat();
  }

  async of(context: ExecutionContext): Promise<string | undefined> {
    const { resolver } = this.options;
    const resolved = await (typeof resolver === 'function' ? resolver(context) : resolver?.resolve(context));
    const wanted = [
      ...tagsOf(resolved),
      ...(context.getType() === 'rpc' ? this.ofCall(context) : this.ofRequest(context)),
    ];
    if (!this.locales) return wanted[0];
    return (
      negotiate(wanted, this.locales, { default: this.default ?? this.locales[0] ?? 'en', locales: {} }) ??
      this.default ??
      this.locales[0]
    );
  }

  private ofRequest(context: ExecutionContext): string[] {
    const { query, cookie, header } = this.names;
    const { url = '', headers = {} } =
      (context.getType() === 'http' && context.switchToHttp().getRequest<HttpRequest>()) || {};
    return [
      ...tagsOf(query ? new URLSearchParams(/\?.*/s.exec(url)?.[0]).get(query) : undefined),
      ...tagsOf(cookie ? cookieOf(String(headers.cookie ?? ''), cookie) : undefined),
      ...parseAcceptLanguage(header ? String(headers[header] ?? '') : ''),
    ];
  }

  private ofCall(context: ExecutionContext): string[] {
    const { header } = this.names;
    // Only gRPC has metadata here. Other transports pass a context of their own.
    const metadata = context.switchToRpc().getContext<{ get?(key: string): unknown } | undefined>();
    return parseAcceptLanguage(header ? String(metadata?.get?.(header) ?? '') : '');
  }
}

function tagsOf(wish: Wish): string[] {
  return [wish ?? []].flat().flatMap((input) => canonicalTag(input) ?? []);
}

function cookieOf(header: string, name: string): string | undefined {
  const pairs = header.split(';').map((pair) => pair.split('=').map((part) => part.trim()));
  return pairs.find(([key]) => key === name)?.[1]?.replaceAll('"', '');
}
