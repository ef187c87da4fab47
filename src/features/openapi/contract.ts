import type { Core } from '../../core/dispatch/core.js';
import type { Stage } from '../../core/dispatch/dispatcher.js';
import { requireOptions, requireString, wrongArgument } from '../../platform/arguments.js';
import { declareOrigin } from '../../platform/origin.js';
import { type Document, openDocument } from './reading/document.js';
import { declareFormats } from './reading/formats.js';
import { declareOverlays } from './reading/overlay.js';
import { Router } from './reading/router.js';

/** How `useOpenAPI` applies a document. */
export interface OpenAPIOptions {
  /** What stands before each path. By default, the document's base path or nothing. */
  basePath?: string;
  /** The one intercepted origin to which the document applies. */
  origin?: string | { readonly href: string };
  /** Also refuses query parameters, keys and bodies that the document does not declare. */
  exact?: boolean;
  /**
   * Corrections to the document, as an OpenAPI Overlay: a path, an object, or a list of them.
   * @example { overlay: '1.0.0', actions: [{ target: '$.components.schemas.Order.required', remove: true }] }
   */
  overlay?: string | object | readonly (string | object)[];
  /** Turns a format off with `false`, or defines one. */
  formats?: Readonly<Record<string, false | RegExp | ((text: string) => boolean)>>;
}

/** A document in use on one server. */
export class Contract {
  readonly document: Document;
  readonly router: Router;
  readonly origin: string | undefined;
  readonly exact: boolean;
  /** The stage that checks against it, while it is in use. */
  stage: Stage | undefined;
  readonly core: Core;

  constructor(source: unknown, options: unknown, core: Core) {
    this.core = core;
    const {
      basePath,
      origin,
      exact = false,
      overlay,
      formats,
    } = requireOptions('useOpenAPI: the options', options, [
      'basePath',
      'origin',
      'exact',
      'overlay',
      'formats',
    ]);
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
    this.document = openDocument(source, declareOverlays(overlay), declareFormats(formats));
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
