import { builtin } from '../../platform/load.js';
import { standInFor } from './stand-in.js';
import { bytesInside, isBlob } from './values/body.js';

type FileClass = new (parts: never[], name: string, options?: Partial<File>) => File;

/**
 * The page's `FormData`, mended if it loses a file or its name. happy-dom's drops the name that is given beside a blob.
 * jest-fixed-jsdom has Node's, which turns jsdom's `File` into text.
 */
export function pageFormDataClass(Base: typeof FormData): typeof FormData {
  const takesPageFiles = keeps(Base, (form) => form.append('a', new File([], 'name')));
  if (takesPageFiles && keeps(Base, (form) => form.set('a', new Blob([]), 'name'))) return Base;

  const OwnFile = (takesPageFiles ? File : builtin('node:buffer').File) as FileClass;
  const entryFor = (value: unknown, filename: string | undefined): unknown => {
    if (!isBlob(value) || (value instanceof OwnFile && filename === undefined)) return value;
    const { name = 'blob', type, lastModified } = value as Partial<File>;
    return new OwnFile([(bytesInside(value) ?? value) as never], filename ?? name, { type, lastModified });
  };
  class PageFormData extends Base {
    override append(name: string, value: unknown, filename?: string): void {
      super.append(name, entryFor(value, filename));
    }

    override set(name: string, value: unknown, filename?: string): void {
      super.set(name, entryFor(value, filename));
    }
  }
  return standInFor(Base, 'FormData', PageFormData);
}

function keeps(Base: typeof FormData, addFile: (form: FormData) => void): boolean {
  try {
    const form = new Base();
    addFile(form);
    const file = form.get('a') as File;
    return file.name === 'name' && ('arrayBuffer' in file || bytesInside(file) !== undefined);
  } catch {
    return false;
  }
}
