import type { Document, Node } from '@xmldom/xmldom';
import { messageOf } from '../../../platform/kinds.js';
import { rethrowLoadFailure } from '../../../platform/load.js';
import type { Reading } from '../../../http/request/request-record.js';
import { parseXML, XMLNS } from '../../../http/request/xml-body.js';
import { STRING_FUNCTIONS } from './string-functions.js';
import { type Compiled, nodesOf, xpathEngine } from './xpath-engine.js';

export interface XPathResult {
  /** XPath's `boolean()` of the result. */
  readonly holds: boolean;
  readonly nodes: readonly Node[];
  /** The text of each selected node without its indentation, or the expression's own result. */
  values(): (string | number | boolean)[];
}

/** The functions of XPath 1.0, by the least and most arguments they take. */
const FUNCTIONS: readonly (readonly [number, number, string])[] = [
  [0, 0, 'last position true false'],
  [0, 1, 'local-name namespace-uri name string string-length normalize-space number'],
  [1, 1, 'count id boolean not lang sum floor ceiling round'],
  [2, 2, 'starts-with contains substring-before substring-after'],
  [2, 3, 'substring'],
  [3, 3, 'translate'],
  [2, Infinity, 'concat'],
];

const declarations = new WeakMap<Document, Map<string, Set<string>>>();

/** An XPath 1.0 expression, checked when it is made. */
export class XPath {
  readonly #compiled: Compiled;
  /** The prefixes that only the document can resolve. */
  readonly openPrefixes = new Set<string>();
  readonly selectsNodes: boolean;
  readonly source: string;
  readonly namespaces: ReadonlyMap<string, string>;

  constructor(source: string, namespaces: ReadonlyMap<string, string>, call = 'withXML') {
    this.source = source;
    this.namespaces = namespaces;
    try {
      this.#compiled = xpathEngine().parse(source);
      this.#check(this.#compiled.expression);
      // A trial run finds errors of type, such as count('a').
      const trial = this.#compiled.evaluate({
        node: (parseXML('<a/>') as { value: Document }).value,
        namespaces: () => 'urn:any',
      });
      this.selectsNodes = trial instanceof xpathEngine().XNodeSet;
    } catch (error) {
      rethrowLoadFailure(error);
      throw new TypeError(`${call}: '${source}' is not valid XPath 1.0: ${messageOf(error)}`, {
        cause: error,
      });
    }
  }

  evaluate(document: Document): Reading<XPathResult> {
    for (const prefix of this.openPrefixes) {
      if (declaredIn(document).has(prefix)) continue;
      return { cause: `the body declares no prefix "${prefix}"; give it in { namespaces }, or leave it out` };
    }
    const { XNodeSet, XNumber, XBoolean } = xpathEngine();
    const result = this.#compiled.evaluate({
      node: document,
      functions: STRING_FUNCTIONS,
      namespaces: (prefix, node) => {
        if (!this.openPrefixes.has(prefix)) return this.namespaces.get(prefix);
        const uris = declaredIn(document).get(prefix)!;
        return uris.has(node.namespaceURI!) ? node.namespaceURI! : uris.values().next().value;
      },
    });
    const values = (): (string | number | boolean)[] => {
      if (result instanceof XNodeSet) return result.nodes.map((node) => result.stringForNode(node) ?? '');
      if (result.constructor === XNumber) return [result.numberValue()];
      return [result.constructor === XBoolean ? result.booleanValue() : result.stringValue()];
    };
    return {
      value: { holds: result.booleanValue(), nodes: result instanceof XNodeSet ? result.nodes : [], values },
    };
  }

  #check(part: unknown): void {
    if (typeof part !== 'object' || part === null) return;
    const { functionName, arguments: given, variable, prefix } = part as Record<string, unknown>;
    if (typeof variable === 'string') throw new SyntaxError(`there is no variable $${variable}`);
    if (typeof functionName === 'string') checkCall(functionName, (given as unknown[]).length);
    if (typeof prefix === 'string' && prefix !== 'xml' && !this.namespaces.has(prefix))
      this.openPrefixes.add(prefix);
    for (const child of Object.values(part)) this.#check(child);
  }
}

function checkCall(name: string, count: number): void {
  const known = FUNCTIONS.find(([, , names]) => names.split(' ').includes(name));
  if (!known)
    throw new SyntaxError(`there is no function ${name}(); a RegExp or predicate as the value can do more`);
  if (count < known[0] || count > known[1])
    throw new SyntaxError(`${name}() has the wrong number of arguments`);
}

/** The namespaces that each prefix stands for, anywhere in a document. */
export function declaredIn(document: Document): Map<string, Set<string>> {
  let declared = declarations.get(document);
  if (declared) return declared;
  declarations.set(document, (declared = new Map<string, Set<string>>()));
  for (const { namespaceURI, localName, nodeValue } of nodesOf(document)) {
    if (namespaceURI === XMLNS)
      declared.set(localName!, (declared.get(localName!) ?? new Set<string>()).add(nodeValue!));
  }
  return declared;
}
