import { isRecord } from '../../../platform/kinds.js';
import { PathTemplate } from './path-template.js';
import { Place } from './place.js';
import type { References } from './references.js';
import type { Schema, Schemas } from './schema.js';

/** What an operation needs of its document. */
interface Owner {
  readonly root: Place;
  readonly name: string;
  readonly isSwagger: boolean;
  readonly references: References;
  readonly schemas: Record<'request' | 'response', Schemas>;
}

/** A parameter, or a header of a response. */
export interface Parameter {
  readonly name: string;
  readonly in: string;
  readonly required: boolean;
  readonly schema: Schema;
  readonly place: Place;
  /** The type of the value, if that is a document rather than text in a style. */
  readonly contentType: string | undefined;
}

export interface Media {
  /** The content type as it is documented, perhaps with a wildcard. */
  readonly type: string;
  readonly schema: Schema | undefined;
  /** The schema of each line, record or event of a stream. */
  readonly itemSchema?: Schema;
  readonly place: Place;
  /** What says how a form's field is written. */
  encodingOf(field: string): Place | undefined;
}

export interface Message {
  readonly place: Place;
  readonly content: readonly Media[];
}

export type RequestBody = Message & { readonly required: boolean };
export interface Response extends Message {
  /** A status, a range such as `4XX`, or `default`. */
  readonly key: string;
  readonly headers: readonly Parameter[];
}

const FORMS = ['application/x-www-form-urlencoded', 'multipart/form-data'];

/** One method on one path, in the same terms for Swagger 2.0 and OpenAPI 3. Its parts are read when asked for. */
export class Operation {
  readonly id: string | undefined;
  /** The method and path, such as `GET /orders/{id}`. */
  readonly target: string;
  /** The plain text that its path starts with. It rules out most of a large document before any template is read. */
  readonly plainStart: string;
  #template: PathTemplate | undefined;
  #parameters: Parameter[] | undefined;
  #body: [RequestBody | undefined] | undefined;
  readonly method: string;
  readonly path: string;
  readonly place: Place;
  readonly #item: Place;
  readonly document: Owner;

  constructor(method: string, path: string, place: Place, item: Place, document: Owner) {
    this.method = method;
    this.path = path;
    this.place = place;
    this.#item = item;
    this.document = document;
    this.id = place.text('operationId');
    this.target = `${method} ${path}`;
    this.plainStart = /^(?:\/[\w.-]+(?=\/|$))*/.exec(path)?.[0] ?? '';
  }

  get name(): string {
    return this.id ?? this.target;
  }

  get template(): PathTemplate {
    return (this.#template ??= new PathTemplate(this.path));
  }

  /** Where its servers are listed, or its base path is given. */
  get servers(): Place {
    const { root, isSwagger } = this.document;
    if (isSwagger) return root.at('basePath');
    const own = [this.place, this.#item].find((it) => (it.get('servers') as unknown[] | undefined)?.length);
    return (own ?? root).at('servers');
  }

  get security(): Place {
    return this.#ownOrShared('security');
  }

  get parameters(): readonly Parameter[] {
    return (this.#parameters ??= this.#listed()
      .filter((place) => place.get('in') !== 'body' && place.get('in') !== 'formData')
      .map((place) => this.#parameter(place, place.text('name')!, place.text('in')!, 'request')));
  }

  get body(): RequestBody | undefined {
    return (this.#body ??= [this.document.isSwagger ? this.#swaggerBody() : this.#requestBody()])[0];
  }

  /** The keys of its responses: statuses, ranges such as `4XX`, and `default`. */
  get statuses(): string[] {
    const { value } = this.place.at('responses');
    return isRecord(value) ? Object.keys(value).filter((key) => !key.startsWith('x-')) : [];
  }

  get firstSuccess(): number {
    const statuses = this.statuses.map((key) => Number(key.replace(/XX$/i, '00'))).filter((it) => it >= 200);
    const isOpen = statuses.length === 0 || this.statuses.includes('default');
    return (
      statuses.find((it) => it < 300) ?? statuses.find((it) => it < 400) ?? (isOpen ? 200 : statuses[0]!)
    );
  }

  responseFor(status: number): Response | undefined {
    const responses = this.place.at('responses');
    const range = Math.floor(status / 100);
    const key = [`${status}`, `${range}XX`, `${range}xx`, 'default'].find(
      (it) => responses.get(it) !== undefined,
    );
    if (key === undefined) return undefined;
    const { references, isSwagger } = this.document;
    const place = references.follow(responses.at(key));
    const headers = place
      .at('headers')
      .members()
      .filter(({ key: name }) => name.toLowerCase() !== 'content-type')
      .map((header) => this.#parameter(references.follow(header), header.key, 'header', 'response'));
    if (!isSwagger) return { key, place, headers, content: this.#content(place, 'response') };
    const exemplified = place.at('examples').members();
    const hasBody = place.at('schema').exists || exemplified.length > 0;
    const types = [...this.#swaggerTypes('produces'), ...exemplified.map((it) => it.key)];
    const content = hasBody ? [...new Set(types)].map((type) => this.#media(type, place, 'response')) : [];
    return { key, place, headers, content };
  }

  /** The operation's own parameters, and those of its path that they do not replace. */
  #listed(): Place[] {
    const places = new Map<string, Place>();
    for (const entry of [...this.#item.at('parameters').items(), ...this.place.at('parameters').items()]) {
      const place = this.document.references.follow(entry);
      const name = place.text('name');
      const where = place.text('in');
      if (name === undefined || where === undefined)
        throw place.error('a parameter needs a "name" and an "in"');
      places.set(`${where} ${where === 'header' ? name.toLowerCase() : name}`, place);
    }
    return [...places.values()];
  }

  #parameter(place: Place, name: string, where: string, direction: 'request' | 'response'): Parameter {
    const [media] = place.at('content').members();
    const schema = (media ? this.document.references.follow(media) : place).at('schema');
    return {
      name,
      in: where,
      required: place.get('required') === true,
      // Swagger has the keywords on the parameter itself.
      schema: this.document.schemas[direction].at(schema.exists ? schema : place),
      place,
      contentType: media?.key,
    };
  }

  #requestBody(): RequestBody | undefined {
    const place = this.document.references.follow(this.place.at('requestBody'));
    if (!place.exists) return undefined;
    return { place, required: place.get('required') === true, content: this.#content(place, 'request') };
  }

  #content(owner: Place, direction: 'request' | 'response'): Media[] {
    return owner
      .at('content')
      .members()
      .map((place) => this.#media(place.key, this.document.references.follow(place), direction));
  }

  #media(type: string, place: Place, direction: 'request' | 'response'): Media {
    const [schema, itemSchema] = [place.at('schema'), place.at('itemSchema')].map((it) =>
      it.exists ? this.document.schemas[direction].at(it) : undefined,
    );
    return { type, schema, itemSchema, place, encodingOf: (field) => place.at('encoding').at(field) };
  }

  #swaggerBody(): RequestBody | undefined {
    const listed = this.#listed();
    const place = listed.find((it) => it.get('in') === 'body');
    const types = this.#swaggerTypes('consumes');
    if (place) {
      const content = types.map((type) => this.#media(type, place, 'request'));
      return { place, required: place.get('required') === true, content };
    }

    const fields = listed.filter((it) => it.get('in') === 'formData');
    if (fields.length === 0) return undefined;
    const required = fields.filter((it) => it.get('required') === true).map((it) => it.text('name'));
    const properties = Object.fromEntries(fields.map((it) => [it.text('name')!, it.value]));
    const schemas = this.document.schemas.request;
    // So that a report on a field names the parameter's own place.
    for (const field of fields) schemas.at(field);
    const form = new Place(
      { type: 'object', properties, required },
      this.place.file,
      this.place,
      'parameters',
    );
    const forms = types.filter((type) => FORMS.some((it) => type.startsWith(it)));
    const content = (forms.length > 0 ? forms : FORMS).map((type) => ({
      type,
      schema: schemas.at(form),
      place: form,
      encodingOf: (name: string) => fields.find((it) => it.get('name') === name),
    }));
    return { place: form, required: required.length > 0, content };
  }

  #swaggerTypes(key: 'consumes' | 'produces'): string[] {
    const types = this.#ownOrShared(key).items();
    return types.length > 0 ? types.map(({ value }) => String(value)) : ['*/*'];
  }

  #ownOrShared(key: string): Place {
    return (this.place.at(key).exists ? this.place : this.document.root).at(key);
  }
}
