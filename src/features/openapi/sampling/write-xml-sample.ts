import type { Document, Element } from '@xmldom/xmldom';
import { copyJSON } from '../../../http/request/json-body.js';
import { isRecord } from '../../../platform/kinds.js';
import { load } from '../../../platform/load.js';
import { allUnder, withInner } from '../reading/applicable.js';
import type { Media } from '../reading/operation.js';
import type { Place } from '../reading/place.js';
import type { Schema } from '../reading/schema.js';
import { branchesMet } from '../reading/validator.js';

const NAME = /^[\p{L}_][\p{L}\p{M}\d_.:·-]*$/u;
const SCHEMA_INSTANCE = 'http://www.w3.org/2001/XMLSchema-instance';

/** A value, and what the document says about it. */
interface Part {
  readonly value: unknown;
  /** Every schema that applies to the value, the outermost first. */
  readonly all: readonly Schema[];
  /** The name of its property, or of the element around its array. */
  readonly inferredName: string;
}

/** An example or a sample as XML, laid out by the XML Objects of its schemas. */
export function writeXMLSample(value: unknown, media: Media): string {
  const { schema, place } = media;
  const isInline = !schema?.place.parent || schema.place.key === 'schema';
  const inferredName = isInline ? 'root' : schema.place.key;
  return new XMLSample(place).write(partOf(value, schema ? [schema] : [], inferredName));
}

class XMLSample {
  readonly #document: Document = new (load('@xmldom/xmldom').DOMImplementation)().createDocument(null, '');
  /** The media type's place, which errors name. */
  readonly #place: Place;

  constructor(place: Place) {
    this.#place = place;
  }

  /** A document has one root element, whatever node its schema asks for. */
  write(root: Part): string {
    const holder = this.#document.createElement('holder');
    const element = this.#addElement(holder, withoutBareReferences(root), 'item');
    const [only, second] = element.childNodes;
    const isOnlyContent =
      nodeTypeOf(root) === 'none' && isRecord(root.value) && element.attributes.length === 0;
    const top = isOnlyContent && !second && only?.nodeType === element.ELEMENT_NODE ? only : element;
    return new (load('@xmldom/xmldom').XMLSerializer)().serializeToString(top);
  }

  #add(parent: Element, given: Part): void {
    const part = withoutBareReferences(given);
    const nodeType = nodeTypeOf(part);
    if (nodeType === 'element') this.#addElement(parent, part);
    else if (nodeType === 'none') this.#addContent(parent, part, part.inferredName);
    else if (part.value === null) return;
    else if (nodeType === 'attribute') this.#addAttribute(parent, part);
    else if (nodeType === 'text') parent.appendChild(this.#document.createTextNode(textOf(part.value)));
    else if (nodeType === 'cdata') this.#addCDATA(parent, textOf(part.value));
    else throw this.#place.error(`'${nodeType}' is no nodeType of XML`);
  }

  #addElement(parent: Element, part: Part, itemName = localNameOf(part)): Element {
    const [outer, ...inner] = part.all;
    const isAroundReference = outer !== undefined && isReference(outer);
    const own = isAroundReference ? { ...part, all: [outer] } : part;
    const { name, declaration } = this.#qualify(own, parent);
    const element = this.#document.createElement(name);
    parent.appendChild(element);
    if (declaration) element.setAttribute(...declaration);
    if (part.value === null && hasNodeTypes(outer)) {
      element.setAttribute('xmlns:xsi', SCHEMA_INSTANCE);
      element.setAttribute('xsi:nil', 'true');
    } else if (isAroundReference) this.#add(element, { ...part, all: inner });
    else this.#addContent(element, part, itemName);
    return element;
  }

  #addContent(parent: Element, { value, all }: Part, itemName: string): void {
    if (Array.isArray(value)) {
      for (const [i, item] of value.entries()) this.#add(parent, partOf(item, allUnder(all, i), itemName));
    } else if (isRecord(value)) {
      for (const [key, item] of Object.entries(value))
        this.#add(parent, partOf(item, allUnder(all, key), key));
    } else parent.appendChild(this.#document.createTextNode(textOf(value ?? '')));
  }

  #addAttribute(parent: Element, part: Part): void {
    const { name, declaration } = this.#qualify(part, parent);
    // A default namespace does not reach attributes, and would move the element instead.
    if (declaration && declaration[0] !== 'xmlns') parent.setAttribute(...declaration);
    parent.setAttribute(name, textOf(part.value));
  }

  /** No section can hold `]]>`, so a new one begins in the middle of that. */
  #addCDATA(parent: Element, text: string): void {
    for (const piece of text.split(/(?<=\]\])(?=>)/))
      parent.appendChild(this.#document.createCDATASection(piece));
  }

  /** A node's name with its prefix, and the attribute that declares its namespace unless `parent` has done so. */
  #qualify(part: Part, parent: Element): { name: string; declaration?: [name: string, namespace: string] } {
    const local = localNameOf(part);
    if (!NAME.test(local)) throw this.#place.error(`'${local}' cannot be a name in XML`);
    const prefix = hintOf(part, 'prefix');
    const namespace = hintOf(part, 'namespace');
    const attribute = prefix === undefined ? 'xmlns' : `xmlns:${prefix}`;
    const inherited = prefix === 'xml' ? (namespace ?? '') : attributeAround(parent, attribute);
    const isBound = prefix !== undefined && (namespace ?? inherited) !== undefined;
    const name = isBound ? `${prefix}:${local}` : local;
    return namespace === undefined || namespace === inherited
      ? { name }
      : { name, declaration: [attribute, namespace] };
  }
}

function partOf(value: unknown, schemas: readonly Schema[], inferredName: string): Part {
  const all = withInner(schemas, (schema) => branchesMet(schema, copyJSON(value, Number)));
  return { value, all, inferredName };
}

/** Whether the document is in OpenAPI 3.2, where each schema stands for a node of its own. */
function hasNodeTypes(schema: Schema | undefined): boolean {
  return String(schema?.schemas.root.get('openapi')).startsWith('3.2');
}

function isReference(schema: Schema): boolean {
  return hasNodeTypes(schema) && schema.place.text('$ref') !== undefined;
}

/** In 3.2 a `$ref` that asks for no node leaves the node, and its name, to the schema that it refers to. */
function withoutBareReferences(part: Part): Part {
  const asksForNode = (schema: Schema): boolean =>
    !isReference(schema) || (statedNodeType(schema) ?? 'none') !== 'none';
  const at = part.all.findIndex(asksForNode);
  if (at <= 0) return part;
  // The properties that stand beside a `$ref` still describe the value.
  return {
    ...part,
    all: [
      ...part.all.slice(at),
      ...part.all.slice(0, at).filter(({ rules }) => rules.properties ?? rules.oneOf),
    ],
  };
}

function statedNodeType({ place }: Schema): string | undefined {
  const xml = place.at('xml');
  if (xml.get('attribute') === true) return 'attribute';
  return xml.get('wrapped') === true ? 'element' : xml.text('nodeType');
}

function nodeTypeOf({ value, all }: Part): string {
  return all.map(statedNodeType).find(Boolean) ?? (Array.isArray(value) ? 'none' : 'element');
}

function localNameOf(part: Part): string {
  const [outer] = part.all;
  const ofComponent = outer && hasNodeTypes(outer) ? componentName(outer.place) : undefined;
  return hintOf(part, 'name') ?? ofComponent ?? part.inferredName;
}

function componentName({ parent, key }: Place): string | undefined {
  const isComponent =
    parent?.key === 'definitions' || (parent?.key === 'schemas' && parent.parent?.key === 'components');
  return isComponent ? key : undefined;
}

function hintOf({ all }: Part, key: string): string | undefined {
  return all.map(({ place }) => place.at('xml').text(key)).find(Boolean);
}

/** The value of an attribute on an element, or on the nearest one around it that has it. */
function attributeAround(element: Element | null, name: string): string | undefined {
  if (!element) return undefined;
  return element.hasAttribute(name)
    ? (element.getAttribute(name) ?? '')
    : attributeAround(element.parentNode as Element | null, name);
}

function textOf(value: unknown): string {
  return Array.isArray(value) ? value.join(' ') : String(value);
}
