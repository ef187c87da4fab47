import type { Core } from '../dispatch/core.js';
import type { Stage } from '../dispatch/dispatcher.js';
import { requireOptions, requireString, wrongArgument } from '../platform/arguments.js';
import { declareOrigin } from '../platform/origin.js';
import { type Document, openDocument } from './reading/document.js';
import { Router } from './reading/router.js';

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
    this.origin = origin === undefined ? undefined : servedOrigin(origin, core);
    this.document = openDocument(source);
    this.router = new Router(this.document, basePath as string | undefined);
  }

  get isInUse(): boolean {
    return this.core.dispatcher.stages.includes(this.stage!);
  }
}

function servedOrigin(given: unknown, { origins }: Core): string {
  const origin = declareOrigin('useOpenAPI: origin', given, { forPath: 'For a path, use basePath.' });
  if (origins.isIntercepted(origin) || origins.isOwn(origin)) return origin;
  throw new TypeError(`useOpenAPI: ${origin} is not intercepted. Call webMock.intercept('${origin}') first.`);
}
