import type { Core } from '../dispatch/core.js';
import type { Stage } from '../dispatch/dispatcher.js';
import { requireOptions, requireString, wrongArgument } from '../platform/arguments.js';
import { unwrapURL } from '../platform/kinds.js';
import { parseURL } from '../platform/parse-url.js';
import { type Document, openDocument } from './document.js';
import { Router } from './router.js';

/** How `useOpenAPI` applies a document. */
export interface OpenAPIOptions {
  /** What stands before each path. By default, the document's base path or nothing. */
  basePath?: string;
  /** The one intercepted origin to which the document applies. */
  origin?: string | { readonly href: string };
  /** Also refuses query parameters, keys and bodies that the document does not declare. */
  exact?: boolean;
}

/** A document in use on one server. */
export class Contract {
  readonly document: Document;
  readonly router: Router;
  readonly origin: string | undefined;
  readonly exact: boolean;
  /** The stage that checks against it, while it is in use. */
  stage: Stage | undefined;

  constructor(
    source: unknown,
    options: unknown,
    readonly core: Core,
  ) {
    const {
      basePath,
      origin,
      exact = false,
    } = requireOptions('useOpenAPI: the options', options, ['basePath', 'origin', 'exact']);
    if (typeof exact !== 'boolean') throw wrongArgument('useOpenAPI: exact', 'true or false', exact);
    if (basePath !== undefined && /:\/\/|[?#]/.test(requireString('useOpenAPI: basePath', basePath)))
      throw wrongArgument(
        'useOpenAPI: basePath',
        "a path such as '/v1'",
        basePath,
        'For a host, use origin.',
      );
    this.exact = exact;
    this.origin = origin === undefined ? undefined : declareOrigin(origin, core);
    this.document = openDocument(source);
    this.router = new Router(this.document, basePath as string | undefined);
  }

  get isInUse(): boolean {
    return this.core.dispatcher.stages.includes(this.stage!);
  }
}

function declareOrigin(given: unknown, { origins }: Core): string {
  const url = parseURL(String(unwrapURL(given)));
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`)
    throw wrongArgument(
      'useOpenAPI: origin',
      "an origin such as 'https://api.example.com'",
      given,
      'For a path, use basePath.',
    );
  if (origins.isIntercepted(url.origin) || origins.isOwn(url.origin)) return url.origin;
  throw new TypeError(
    `useOpenAPI: ${url.origin} is not intercepted. Call webMock.intercept('${url.origin}') first.`,
  );
}
