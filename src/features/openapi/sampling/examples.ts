import { readFileBytes } from '../../../core/files/read-document.js';
import { isRecord } from '../../../platform/kinds.js';
import { parseJSON } from '../../../http/request/json-body.js';
import { everyBranch, mayBeStructure, withInner } from '../reading/applicable.js';
import { kindOf } from '../reading/media-types.js';
import type { Media, Operation } from '../reading/operation.js';
import type { Place } from '../reading/place.js';

export interface Example {
  readonly name: string | undefined;
  /** Its data, or the bytes of a body that is given as it is sent. May throw, if the document is at fault. */
  read(): unknown;
}

/** The examples of a media type or a header, in the document's order. */
export function examplesOf(
  media: Pick<Media, 'place' | 'schema' | 'type'>,
  { document }: Operation,
): Example[] {
  const { place, schema, type } = media;
  const decode = (value: unknown): unknown => {
    const all = withInner(schema ? [schema] : [], everyBranch);
    // Authors often paste JSON as text.
    const mayBeText = typeof value === 'string' && (!schema || mayBeStructure(all));
    if (!(mayBeText || Buffer.isBuffer(value)) || (kindOf(type) !== 'json' && !type.includes('*')))
      return value;
    const json = parseJSON(String(value));
    return json.cause === undefined ? json.value.root : value;
  };
  const readNamed = (entry: Place): unknown => {
    const example = document.references.follow(entry);
    const key = ['dataValue', 'value'].find((it) => example.get(it) !== undefined);
    if (key !== undefined) return example.at(key).data();
    const serialized = example.text('serializedValue');
    const address = example.text('externalValue');
    if (serialized !== undefined) return Buffer.from(serialized);
    if (address === undefined) throw example.error('the example has no value');
    const path = document.references.pathOf(example, address);
    try {
      return readFileBytes(path);
    } catch (error) {
      throw example.error((error as Error).message.replace(/\.$/, ''));
    }
  };

  const named = isRecord(place.get('examples')) ? place.at('examples').members() : [];
  return [
    ...(place.at('example').exists
      ? [{ name: undefined, read: () => decode(place.at('example').data()) }]
      : []),
    ...named
      .filter(({ key }) => !document.isSwagger || key === type || (type === '*/*' && kindOf(key) === 'json'))
      .map((entry) => ({
        name: entry.key,
        read: () => decode(document.isSwagger ? entry.data() : readNamed(entry)),
      })),
  ];
}
